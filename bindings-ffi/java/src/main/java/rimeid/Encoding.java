package rimeid;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Locale;
import java.util.Objects;
import java.util.OptionalLong;

/** A way to write an ID as text, for {@link Rimeid#encode(long, Encoding)}. */
public enum Encoding {
  // In the order of the core's list, by which the library knows them.

  /** Digits, unpadded. */
  DECIMAL,
  /** Crockford's alphabet, 13 characters. Sorts, and is safe in case-insensitive columns. */
  BASE32,
  /** {@code 0-9A-Za-z}, 11 characters. Sorts by byte, and needs a binary collation. */
  BASE62,
  /** {@code 0-9a-f}, 16 characters. Sorts. */
  HEX,
  /** {@code 0-9a-zA-Z}, unpadded, as npm's hybrid-id-generator writes it. Does not sort. */
  BASE62_LOWER_FIRST;

  /**
   * Finds an encoding by the name that it has in every language.
   *
   * @param name such as {@code base32}, in any case
   * @return the encoding
   * @throws RimeidException.InvalidArgument if there is none of that name
   */
  public static Encoding of(String name) {
    String usual = Core.findEncoding(name);
    return valueOf(usual.toUpperCase(Locale.ROOT));
  }

  String encode(long id) {
    String text = Natives.encode(id, ordinal());
    return text != null ? text : Core.encode(id, name());
  }

  long decode(String text) {
    long id = Natives.decode(Objects.requireNonNull(text, "text").getBytes(UTF_8), ordinal());
    return id != 0 ? id : Core.decode(text, name());
  }

  OptionalLong tryDecode(String text) {
    if (text == null) {
      return OptionalLong.empty();
    }
    long id = Natives.decode(text.getBytes(UTF_8), ordinal());
    Long found = id != 0 ? Long.valueOf(id) : Core.tryDecode(text, name());
    return found != null ? OptionalLong.of(found) : OptionalLong.empty();
  }
}
