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

  private static final MethodHandle NEXT_ID_INSTANTLY =
      link("rimeid_jvm_next_id", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG));
  private static final MethodHandle FILL =
      link(
          "rimeid_generator_fill",
          FunctionDescriptor.of(JAVA_INT, JAVA_LONG, ADDRESS, JAVA_LONG, ADDRESS));
  private static final MethodHandle CHECK_BATCH_SIZE =
      link("rimeid_check_batch_size", FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG));
  private static final MethodHandle PARSE =
      link(
          "rimeid_layout_parse",
          FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG, ADDRESS, JAVA_LONG),
          BRIEF);
  private static final MethodHandle ENCODE =
      link(
          "rimeid_encode",
          FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_INT, ADDRESS, JAVA_LONG, JAVA_LONG),
          BRIEF);
  private static final MethodHandle DECODE =
      link(
          "rimeid_decode",
          FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_LONG, JAVA_INT, ADDRESS, JAVA_LONG),
          BRIEF);
  private static final MethodHandle IS_VALID =
      link(
          "rimeid_jvm_is_valid",
          FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT),
          BRIEF);
  private static final MethodHandle NEXT_HYBRID_ID =
      link("rimeid_jvm_next_hybrid_id", FunctionDescriptor.of(JAVA_INT, JAVA_LONG, ADDRESS));
  private static final MethodHandle NEXT_TEXT_ID =
      link(
          "rimeid_jvm_next_text_id",
          FunctionDescriptor.of(JAVA_INT, JAVA_LONG, ADDRESS, JAVA_LONG, JAVA_INT),
          BRIEF);
  private static final MethodHandle UUID =
      link("rimeid_jvm_uuid", FunctionDescriptor.of(JAVA_INT, JAVA_INT, ADDRESS), BRIEF);
  private static final MethodHandle NEXT_COUNT =
      link("rimeid_jvm_next_count", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG));
  private static final MethodHandle MASK =
      link("rimeid_jvm_mask", FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_INT, ADDRESS), BRIEF);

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
      return (long) NEXT_ID_INSTANTLY.invokeExact(generator);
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
        if ((int) FILL.invokeExact(generator, chunk, (long) count, error) != 0) {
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
      return (int) CHECK_BATCH_SIZE.invokeExact((long) count, NULL) == 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean parse(long layout, long id, long[] parts) {
    try {
      return (int) PARSE.invokeExact(layout, id, MemorySegment.ofArray(parts), NULL) == 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean encode(long id, int encoding, byte[] text) {
    try {
      MemorySegment out = MemorySegment.ofArray(text);
      return (int) ENCODE.invokeExact(id, encoding, out, (long) text.length, NULL) == 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean decode(byte[] text, int encoding, long[] id) {
    try {
      MemorySegment in = MemorySegment.ofArray(text);
      MemorySegment out = MemorySegment.ofArray(id);
      return (int) DECODE.invokeExact(in, (long) text.length, encoding, out, NULL) == 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean isValid(long layout, long id, boolean relaxed) {
    try {
      int flag = relaxed ? 1 : 0;
      return (int) IS_VALID.invokeExact(layout, id, flag) != 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean nextHybridIdInstantly(long generator, long[] id) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment out = arena.allocate(JAVA_LONG, id.length);
      boolean drawn = (int) NEXT_HYBRID_ID.invokeExact(generator, out) != 0;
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
      return (int) NEXT_TEXT_ID.invokeExact(generator, out, (long) text.length, prefixLength);
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean uuid(int version, long[] id) {
    try {
      return (int) UUID.invokeExact(version, MemorySegment.ofArray(id)) != 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public long nextCount(long counter) {
    try {
      return (long) NEXT_COUNT.invokeExact(counter);
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }

  @Override
  public boolean mask(long mask, boolean undo, long[] id) {
    try {
      int flag = undo ? 1 : 0;
      return (int) MASK.invokeExact(mask, flag, MemorySegment.ofArray(id)) != 0;
    } catch (Throwable cause) {
      throw unexpected(cause);
    }
  }
}
