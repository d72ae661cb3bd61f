package rimeid;

import java.nio.ByteOrder;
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
  /** Where the first of two 32-bit fields lies in the long that holds both. */
  private static final int FIRST = ByteOrder.nativeOrder() == ByteOrder.LITTLE_ENDIAN ? 0 : 32;

  private static final int SECOND = 32 - FIRST;

  /** Reads a {@code rimeid_parts}. */
  static Parts fromStruct(long[] struct) {
    return new Parts(
        struct[0],
        struct[1],
        half(struct[2], FIRST),
        half(struct[2], SECOND),
        half(struct[3], FIRST),
        half(struct[3], SECOND));
  }

  private static long half(long pair, int shift) {
    return Integer.toUnsignedLong((int) (pair >>> shift));
  }

  static Parts fromUniffi(rimeid.internal.Parts parts) {
    return new Parts(
        parts.getId(),
        parts.getTimestampMs(),
        parts.getNode(),
        parts.getDatacenter(),
        parts.getWorker(),
        parts.getSequence());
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
