package rimeid;

/**
 * Anything that hands out IDs as objects, such as {@code Rimeid::uuid7} or {@code () ->
 * text.nextId("usr")}. For {@code long} there is {@link LongIdGenerator}.
 *
 * @param <T> the type of the IDs
 */
@FunctionalInterface
public interface IdGenerator<T> {
  /** {@return the next ID} */
  T nextId();

  /** {@return the next ID as text} */
  default String nextIdString() {
    return nextId().toString();
  }
}
