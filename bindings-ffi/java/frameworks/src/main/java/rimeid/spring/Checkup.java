package rimeid.spring;

import java.util.LinkedHashMap;
import java.util.Map;
import rimeid.Generator;
import rimeid.Status;

/**
 * The health of an application's generators, for either Spring Boot.
 *
 * @param status {@code UP} if each would give an ID now, or else {@code DOWN}
 * @param details by the name of each bean
 */
record Checkup(String status, Map<String, Object> details) {
  static Checkup of(Map<String, Generator> generators) {
    boolean isUp = true;
    Map<String, Object> details = new LinkedHashMap<>();
    for (var bean : generators.entrySet()) {
      Status<Long> status = bean.getValue().status();
      isUp &= status.healthy();
      Map<String, Object> facts = new LinkedHashMap<>();
      facts.put("healthy", status.healthy());
      facts.put("scope", status.scope().name());
      facts.put("node", status.node());
      facts.put("clockGapMs", status.clockGap().toMillis());
      status.leaseExpiresAt().ifPresent(end -> facts.put("leaseExpiresAt", end.toString()));
      facts.put("ids", status.ids());
      facts.put("errors", status.errors());
      details.put(bean.getKey(), facts);
    }
    return new Checkup(isUp ? "UP" : "DOWN", details);
  }
}
