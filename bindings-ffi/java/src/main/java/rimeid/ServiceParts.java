package rimeid;

import java.time.Instant;

/**
 * What an ID holds in the server's layout, from {@link Client#parse(long)}.
 *
 * @param id the ID itself
 * @param timestampMs the start of the ID's tick, in Unix milliseconds
 * @param datacenter the top part of the node
 * @param datacenterName its name in the server's configuration, or empty
 * @param worker the rest of the node
 * @param sequence the ID's place within its tick
 * @param valid whether it is dated at most a second ahead of the server's clock
 */
public record ServiceParts(
    long id,
    long timestampMs,
    long datacenter,
    String datacenterName,
    long worker,
    long sequence,
    boolean valid) {
  /** {@return the start of the ID's tick} */
  public Instant timestamp() {
    return Instant.ofEpochMilli(timestampMs);
  }
}
