package rimeid;

import java.time.Instant;
import java.util.Optional;
import java.util.UUID;

/**
 * What a UUID holds, from {@link Rimeid#parseUuid(String)}.
 *
 * @param id the UUID itself
 * @param version its version field
 * @param timestamp when it was made, if its version is 7
 */
public record UuidParts(UUID id, int version, Optional<Instant> timestamp) {
  static UuidParts fromUniffi(Core.UuidParts parts) {
    Optional<Instant> timestamp =
        Optional.ofNullable(parts.timestampMs()).map(Instant::ofEpochMilli);
    return new UuidParts(Rimeid.uuid(parts.id()), parts.version(), timestamp);
  }
}
