package rimeid.tests;

import java.util.Map;
import java.util.UUID;
import rimeid.Generator;
import rimeid.RimeidException.NodesExhausted;

/** A fleet of one node in Redis, as the variables of another process. */
record Pool(Map<String, String> variables) {
  static Pool withTtl(long ttlMs) {
    return new Pool(
        Map.of(
            "RIMEID_COORDINATOR", System.getenv("TEST_REDIS_URL"),
            "RIMEID_NAMESPACE", UUID.randomUUID().toString(),
            "RIMEID_NODE_RANGE", "5-5",
            "RIMEID_LEASE_TTL_MS", Long.toString(ttlMs),
            "RIMEID_FRESH_STORE", "true"));
  }

  boolean isFree() {
    Generator.Builder rival = Generator.builder();
    variables.forEach((name, value) -> rival.option(name.replace("RIMEID_", ""), value));
    try {
      rival.build().close();
      return true;
    } catch (NodesExhausted held) {
      return false;
    }
  }
}
