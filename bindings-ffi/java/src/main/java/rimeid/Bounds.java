package rimeid;

/**
 * The IDs of a time span, from {@link Layout#bounds}.
 *
 * @param low the lowest, inclusive
 * @param high the highest, inclusive
 */
public record Bounds(long low, long high) {
  @Override
  public String toString() {
    return "Bounds[low=" + Rimeid.encode(low) + ", high=" + Rimeid.encode(high) + "]";
  }
}
