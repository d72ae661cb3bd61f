package rimeid;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import rimeid.internal.ErrorCode;

/** Direct calls for every JVM. Pointers and sizes are longs, as the library is 64-bit. */
final class JnaCalls implements DirectCalls {
  private static final long NULL = 0;

  static void register(NativeLibrary library) {
    Native.register(JnaCalls.class, library);
  }

  /** Frees a {@code rimeid_error}, and returns it as an exception. */
  static RuntimeException takeError(long error) {
    try {
      String name = rimeid_code_name(rimeid_error_code(error)).getString(0, "UTF-8");
      String message = rimeid_error_message(error).getString(0, "UTF-8");
      return name.equals("INTERNAL")
          ? new IllegalStateException(message)
          : RimeidException.of(
              ErrorCode.valueOf(name), message, rimeid_error_retry_after_ms(error));
    } finally {
      rimeid_error_free(error);
    }
  }

  @Override
  public long nextIdInstantly(long generator) {
    return rimeid_jvm_next_id(generator);
  }

  @Override
  public long fill(long generator, long[] ids) {
    long[] error = {NULL};
    rimeid_generator_fill(generator, ids, ids.length, error);
    return error[0];
  }

  @Override
  public boolean isBatchSize(int count) {
    return rimeid_check_batch_size(count, NULL) == 0;
  }

  @Override
  public boolean parse(long layout, long id, long[] parts) {
    return rimeid_layout_parse(layout, id, parts, NULL) == 0;
  }

  @Override
  public boolean encode(long id, int encoding, byte[] text) {
    return rimeid_encode(id, encoding, text, text.length, NULL) == 0;
  }

  @Override
  public boolean decode(byte[] text, int encoding, long[] id) {
    return rimeid_decode(text, text.length, encoding, id, NULL) == 0;
  }

  @Override
  public boolean isValid(long layout, long id, boolean relaxed) {
    return rimeid_jvm_is_valid(layout, id, relaxed ? 1 : 0) != 0;
  }

  @Override
  public boolean nextHybridIdInstantly(long generator, long[] id) {
    return rimeid_jvm_next_hybrid_id(generator, id) != 0;
  }

  @Override
  public int nextTextId(long generator, byte[] text, int prefixLength) {
    return rimeid_jvm_next_text_id(generator, text, text.length, prefixLength);
  }

  @Override
  public boolean uuid(int version, long[] id) {
    return rimeid_jvm_uuid(version, id) != 0;
  }

  @Override
  public long nextCount(long counter) {
    return rimeid_jvm_next_count(counter);
  }

  @Override
  public boolean mask(long mask, boolean undo, long[] id) {
    return rimeid_jvm_mask(mask, undo ? 1 : 0, id) != 0;
  }

  private static native long rimeid_jvm_next_id(long generator);

  private static native int rimeid_jvm_is_valid(long layout, long id, int relaxed);

  private static native int rimeid_jvm_next_hybrid_id(long generator, long[] id);

  private static native int rimeid_jvm_next_text_id(
      long generator, byte[] text, long size, int prefixLength);

  private static native int rimeid_jvm_uuid(int version, long[] id);

  private static native long rimeid_jvm_next_count(long counter);

  private static native int rimeid_jvm_mask(long mask, int undo, long[] id);

  private static native int rimeid_generator_fill(
      long generator, long[] ids, long count, long[] error);

  private static native int rimeid_check_batch_size(long count, long error);

  private static native int rimeid_layout_parse(long layout, long id, long[] parts, long error);

  private static native int rimeid_encode(
      long id, int encoding, byte[] text, long size, long error);

  private static native int rimeid_decode(
      byte[] text, long length, int encoding, long[] id, long error);

  private static native Pointer rimeid_code_name(int code);

  private static native int rimeid_error_code(long error);

  private static native Pointer rimeid_error_message(long error);

  private static native long rimeid_error_retry_after_ms(long error);

  private static native void rimeid_error_free(long error);
}
