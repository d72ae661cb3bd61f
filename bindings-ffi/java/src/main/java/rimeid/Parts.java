package rimeid;

import java.time.Duration;
import java.time.Instant;

/**
 * What an ID holds, from {@link Layout#parse(long)}.
 *
 * @param id the ID itself
 * @param timestampMs the start of the ID's tick, in Unix milliseconds
 * @param node the whole node number
 * @param datacenter the node's top {@link Layout#datacenterBits()}; 0 in a layout with none
 * @param worker the rest of the node
 * @param sequence the ID's place within its tick
 */
public record Parts(
    long id, long timestampMs, long node, long datacenter, long worker, long sequence) {
  static Parts fromUniffi(Core.Parts parts) {
    return new Parts(
        parts.id(),
        parts.timestampMs(),
        parts.node(),
        parts.datacenter(),
        parts.worker(),
        parts.sequence());
  }

  /** {@return the start of the ID's tick} */
  public Instant timestamp() {
    return Instant.ofEpochMilli(timestampMs);
  }

  /**
   * Compares the ID's date with the system clock.
   *
   * @param maxAge zero or more
   * @return whether the ID is older than that
   * @throws RimeidException.InvalidArgument if the age is negative
   */
  public boolean isExpired(Duration maxAge) {
    return Expiry.hasPassed(timestampMs, maxAge);
  }

  @Override
  public String toString() {
    return "Parts[id=%s, timestamp=%s, node=%s, datacenter=%s, worker=%s, sequence=%s]"
        .formatted(Rimeid.encode(id), timestamp(), node, datacenter, worker, sequence);
  }
}
