package rimeid;

/**
 * The C functions on hot paths, which skip uniffi's microseconds.
 *
 * <p>An address is valid only while its uniffi object is reachable, so a caller ends with {@link
 * java.lang.ref.Reference#reachabilityFence}. Where a call only says that it failed, the caller
 * repeats it through uniffi, which throws.
 */
interface DirectCalls {
  /** The generator behind {@link Rimeid#nextId()}, for {@link #nextIdInstantly}. */
  long DEFAULT_GENERATOR = 0;

  /** The length of a {@code rimeid_parts} in longs. */
  int PARTS_LONGS = 4;

  /** {@code RIMEID_ID_STRING_SIZE}. */
  int ID_STRING_SIZE = 21;

  /** The prefix length that {@link #nextTextId} takes for none. */
  int NO_PREFIX = -1;

  /** An ID, or 0 if that needs a wait or would fail. */
  long nextIdInstantly(long generator);

  /** The address of a {@code rimeid_error}, or 0 on success. */
  long fill(long generator, long[] ids);

  boolean isBatchSize(int count);

  boolean parse(long layout, long id, long[] parts);

  boolean encode(long id, int encoding, byte[] text);

  boolean decode(byte[] text, int encoding, long[] id);

  boolean isValid(long layout, long id, boolean relaxed);

  /** Writes the high and low halves, unless that needs a wait or would fail. */
  boolean nextHybridIdInstantly(long generator, long[] id);

  /** The length of the ID that it wrote over the prefix in {@code text}, or 0. */
  int nextTextId(long generator, byte[] text, int prefixLength);

  /** Writes the high and low halves. */
  boolean uuid(int version, long[] id);

  /** A counter's next number, or -1. */
  long nextCount(long counter);

  /** Masks or unmasks {@code id[0]} in place. */
  boolean mask(long mask, boolean undo, long[] id);
}
