package rimeid;

/**
 * The text IDs of a time span, from {@link Profile#bounds(java.time.Instant, java.time.Instant)}.
 *
 * @param low the lowest, inclusive
 * @param high the highest, inclusive
 */
public record TextBounds(String low, String high) {}
