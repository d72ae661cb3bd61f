package rimeid;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** Values as uniffi serializes them: big-endian, with a length before anything that has one. */
final class Buffer {
  private ByteBuffer bytes;

  /** For writing. */
  Buffer() {
    this(new byte[64]);
  }

  /** For reading. */
  Buffer(byte[] bytes) {
    this.bytes = ByteBuffer.wrap(bytes);
  }

  byte[] written() {
    return Arrays.copyOf(bytes.array(), bytes.position());
  }

  private ByteBuffer room(int size) {
    if (bytes.remaining() < size) {
      bytes = ByteBuffer.allocate(2 * bytes.capacity() + size).put(bytes.flip());
    }
    return bytes;
  }

  void writeBoolean(boolean value) {
    room(1).put((byte) (value ? 1 : 0));
  }

  void writeInt(int value) {
    room(Integer.BYTES).putInt(value);
  }

  void writeLong(long value) {
    room(Long.BYTES).putLong(value);
  }

  void writeDouble(double value) {
    room(Double.BYTES).putDouble(value);
  }

  void writeBytes(byte[] value) {
    writeInt(value.length);
    room(value.length).put(value);
  }

  void writeString(String value) {
    writeBytes(value.getBytes(UTF_8));
  }

  boolean readBoolean() {
    return bytes.get() != 0;
  }

  int readInt() {
    return bytes.getInt();
  }

  long readLong() {
    return bytes.getLong();
  }

  double readDouble() {
    return bytes.getDouble();
  }

  byte[] readBytes() {
    byte[] value = new byte[readInt()];
    bytes.get(value);
    return value;
  }

  String readString() {
    return new String(readBytes(), UTF_8);
  }

  <T> List<T> readList(Supplier<T> item) {
    int count = readInt();
    List<T> items = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      items.add(item.get());
    }
    return items;
  }
}
