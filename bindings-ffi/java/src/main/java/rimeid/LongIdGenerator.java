package rimeid;

/** Anything that hands out 64-bit IDs. Depend on this, and a test can pass {@code () -> 42}. */
@FunctionalInterface
public interface LongIdGenerator {
  /** {@return the next ID} */
  long nextId();

  /** {@return the next ID in unsigned decimal} */
  default String nextIdString() {
    return Rimeid.encode(nextId());
  }
}
