package rimeid;

import java.time.Duration;
import java.time.Instant;

/**
 * What a hybrid ID holds, from {@link HybridLayout#parse(HybridId)}.
 *
 * @param id the ID as it was given, so still masked if it was
 * @param timestampMs when it was made, in Unix milliseconds
 * @param node the node
 * @param entropy the upper random field
 * @param random the lower random field
 * @param sequence the ID's place within its millisecond
 */
public record HybridParts(
    HybridId id, long timestampMs, long node, long entropy, long random, long sequence) {
  static HybridParts fromUniffi(HybridId id, Core.HybridParts parts) {
    return new HybridParts(
        id, parts.timestampMs(), parts.node(), parts.entropy(), parts.random(), parts.sequence());
  }

  /** {@return when the ID was made} */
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
}
