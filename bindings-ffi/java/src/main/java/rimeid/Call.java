package rimeid;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteOrder;

/**
 * One call of a uniffi function. A number takes a slot, and a buffer three. The call replaces the
 * arguments with the result, a status, and the buffer of any failure.
 */
final class Call {
  /** As in {@code scaffolding.rs}. */
  private static final int SLOTS = 16;

  private static final int SUCCESS = 0;
  private static final int FAILURE = 1;
  private static final int BUFFER_SLOTS = 3;

  private final long function;
  private final long[] slots = new long[SLOTS];
  private int used;

  Call(Symbol function) {
    this.function = function.address();
  }

  /** A narrow number lies at the start of its slot. */
  private static int shift(int bits) {
    return ByteOrder.nativeOrder() == ByteOrder.BIG_ENDIAN ? Long.SIZE - bits : 0;
  }

  void passLong(long value) {
    slots[used++] = value;
  }

  void passInt(int value) {
    passLong((long) value << shift(Integer.SIZE));
  }

  /** A lone surrogate becomes "?". */
  void passString(String value) {
    pass(value.getBytes(UTF_8));
  }

  void passBuffer(Buffer value) {
    pass(value.written());
  }

  private void pass(byte[] bytes) {
    Natives.lend(bytes, slots, used);
    used += BUFFER_SLOTS;
  }

  void run() {
    run(0);
  }

  long runForLong() {
    run(1);
    return slots[0];
  }

  int runForInt() {
    return (int) (runForLong() >> shift(Integer.SIZE));
  }

  boolean runForBoolean() {
    return (byte) (runForLong() >> shift(Byte.SIZE)) != 0;
  }

  String runForString() {
    run(BUFFER_SLOTS);
    return new String(take(0), UTF_8);
  }

  Buffer runForBuffer() {
    run(BUFFER_SLOTS);
    return new Buffer(take(0));
  }

  private void run(int resultSlots) {
    Natives.call(function, slots);
    byte status = (byte) (slots[resultSlots] >> shift(Byte.SIZE));
    if (status != SUCCESS) {
      byte[] cause = take(resultSlots + 1);
      throw status == FAILURE
          ? RimeidException.read(cause)
          : new IllegalStateException("this is a bug in rimeid: " + new String(cause, UTF_8));
    }
  }

  private byte[] take(int at) {
    return Natives.take(slots[at], slots[at + 1], slots[at + 2]);
  }
}
