package rimeid;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * What a text ID holds, from {@link Rimeid#parseText}.
 *
 * @param id the whole ID, without surrounding white space
 * @param prefix what comes before the underscore
 * @param profile the profile, which also gives the entropy
 * @param timestampMs when it was made, in Unix milliseconds
 * @param node the two characters of the node
 * @param random the random characters
 */
public record TextParts(
    String id,
    Optional<String> prefix,
    Profile profile,
    long timestampMs,
    String node,
    String random) {
  static TextParts fromUniffi(Core.TextParts parts) {
    return new TextParts(
        parts.id(),
        Optional.ofNullable(parts.prefix()),
        new Profile(parts.profile()),
        parts.timestampMs(),
        parts.node(),
        parts.random());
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
