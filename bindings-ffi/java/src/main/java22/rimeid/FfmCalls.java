package rimeid;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import com.sun.jna.Pointer;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/** Direct calls for Java 22 and later. Pointers and sizes are longs, as the library is 64-bit. */
final class FfmCalls implements DirectCalls {
  private static final long NULL = 0;

  /** Keeps the native copy of a batch in the processor's cache. */
  private static final int CHUNK = 4096;

  /** Lets C use Java arrays in place. Not for a function that can log, which calls Java. */
  private static final Linker.Option BRIEF = Linker.Option.critical(true);

  // Linking a function takes milliseconds, so each has a holder that links it at first use.

  private interface NextIdInstantly {
    MethodHandle CALL = link("rimeid_jvm_next_id", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG));
  }

  private interface Fill {
    MethodHandle CALL =
        link(
            "rimeid_generator_fill",
            FunctionDescriptor.of(JAVA_INT, JAVA_LONG, ADDRESS, JAVA_LONG, ADDRESS));
  }

  private interface CheckBatchSize {
    MethodHandle CALL =
        link("rimeid_check_batch_size", FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG));
  }

  private interface Parse {
    MethodHandle CALL =
        link(
            "rimeid_layout_parse",
            FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG, ADDRESS, JAVA_LONG),
            BRIEF);
  }

  private interface Encode {
    MethodHandle CALL =
        link(
            "rimeid_encode",
            FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_INT, ADDRESS, JAVA_LONG, JAVA_LONG),
            BRIEF);
  }

  private interface Decode {
    MethodHandle CALL =
        link(
            "rimeid_decode",
            FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_LONG, JAVA_INT, ADDRESS, JAVA_LONG),
            BRIEF);
  }

  private interface IsValid {
    MethodHandle CALL =
        link(
            "rimeid_jvm_is_valid",
            FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT),
            BRIEF);
  }

  private interface NextHybridId {
    MethodHandle CALL =
        link("rimeid_jvm_next_hybrid_id", FunctionDescriptor.of(JAVA_INT, JAVA_LONG, ADDRESS));
  }

  private interface NextTextId {
    MethodHandle CALL =
        link(
            "rimeid_jvm_next_text_id",
            FunctionDescriptor.of(JAVA_INT, JAVA_LONG, ADDRESS, JAVA_LONG, JAVA_INT),
            BRIEF);
  }

  private interface Uuid {
    MethodHandle CALL =
        link("rimeid_jvm_uuid", FunctionDescriptor.of(JAVA_INT, JAVA_INT, ADDRESS), BRIEF);
  }

  private interface NextCount {
    MethodHandle CALL = link("rimeid_jvm_next_count", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG));
  }

  private interface Mask {
    MethodHandle CALL =
        link(
            "rimeid_jvm_mask",
            FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_INT, ADDRESS),
            BRIEF);
  }

  @SuppressWarnings("restricted")
  private static MethodHandle link(String name, FunctionDescriptor type, Linker.Option... options) {
    long address = Pointer.nativeValue(Library.NATIVE.getFunction(name));
    return Linker.nativeLinker().downcallHandle(MemorySegment.ofAddress(address), type, options);
  }

  /** A downcall declares {@code Throwable}, but throws only the JVM's own errors. */
  private static Error unexpected(Throwable cause) {
    return cause instanceof Error error ? error : new AssertionError(cause);
  }

  @Override
  public long nextIdInstantly(long generator) {
    try {
      return (long) NextIdInstantly.CALL.invokeExact(generator);
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public long fill(long generator, long[] ids) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment chunk = arena.allocate(JAVA_LONG, Math.min(ids.length, CHUNK));
      MemorySegment error = arena.allocate(JAVA_LONG);
      int written = 0;
      // An empty array makes one call too, to learn whether the generator is closed.
      do {
        int count = Math.min(ids.length - written, CHUNK);
        if ((int) Fill.CALL.invokeExact(generator, chunk, (long) count, error) != 0) {
          return error.get(JAVA_LONG, 0);
        }
        MemorySegment.copy(chunk, JAVA_LONG, 0, ids, written, count);
        written += count;
      } while (written < ids.length);
      return NULL;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean isBatchSize(int count) {
    try {
      return (int) CheckBatchSize.CALL.invokeExact((long) count, NULL) == 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean parse(long layout, long id, long[] parts) {
    try {
      return (int) Parse.CALL.invokeExact(layout, id, MemorySegment.ofArray(parts), NULL) == 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean encode(long id, int encoding, byte[] text) {
    try {
      MemorySegment out = MemorySegment.ofArray(text);
      return (int) Encode.CALL.invokeExact(id, encoding, out, (long) text.length, NULL) == 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean decode(byte[] text, int encoding, long[] id) {
    try {
      MemorySegment in = MemorySegment.ofArray(text);
      MemorySegment out = MemorySegment.ofArray(id);
      return (int) Decode.CALL.invokeExact(in, (long) text.length, encoding, out, NULL) == 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean isValid(long layout, long id, boolean relaxed) {
    try {
      int flag = relaxed ? 1 : 0;
      return (int) IsValid.CALL.invokeExact(layout, id, flag) != 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean nextHybridIdInstantly(long generator, long[] id) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment out = arena.allocate(JAVA_LONG, id.length);
      boolean drawn = (int) NextHybridId.CALL.invokeExact(generator, out) != 0;
      MemorySegment.copy(out, JAVA_LONG, 0, id, 0, id.length);
      return drawn;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public int nextTextId(long generator, byte[] text, int prefixLength) {
    try {
      MemorySegment out = MemorySegment.ofArray(text);
      return (int) NextTextId.CALL.invokeExact(generator, out, (long) text.length, prefixLength);
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean uuid(int version, long[] id) {
    try {
      return (int) Uuid.CALL.invokeExact(version, MemorySegment.ofArray(id)) != 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public long nextCount(long counter) {
    try {
      return (long) NextCount.CALL.invokeExact(counter);
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean mask(long mask, boolean undo, long[] id) {
    try {
      int flag = undo ? 1 : 0;
      return (int) Mask.CALL.invokeExact(mask, flag, MemorySegment.ofArray(id)) != 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }
}
