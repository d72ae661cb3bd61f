package rimeid;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Locale;
import java.util.Objects;
import java.util.OptionalLong;
import rimeid.internal.RimeidKt;

/** A way to write an ID as text, for {@link Rimeid#encode(long, Encoding)}. */
public enum Encoding {
  /** Digits, unpadded. */
  DECIMAL(0),
  /** Crockford's alphabet, 13 characters. Sorts, and is safe in case-insensitive columns. */
  BASE32(1),
  /** {@code 0-9A-Za-z}, 11 characters. Sorts by byte, and needs a binary collation. */
  BASE62(2),
  /** {@code 0-9a-f}, 16 characters. Sorts. */
  HEX(3),
  /** {@code 0-9a-zA-Z}, unpadded, as npm's hybrid-id-generator writes it. Does not sort. */
  BASE62_LOWER_FIRST(4);

  /** Its {@code rimeid_encoding}. */
  private final int number;

  Encoding(int number) {
    this.number = number;
  }

  /**
   * Finds an encoding by the name that it has in every language.
   *
   * @param name such as {@code base32}, in any case
   * @return the encoding
   * @throws RimeidException.InvalidArgument if there is none of that name
   */
  public static Encoding of(String name) {
    String usual = Library.call(() -> RimeidKt.findEncoding(Convert.wellFormed(name)));
    return valueOf(usual.toUpperCase(Locale.ROOT));
  }

  String encode(long id) {
    byte[] text = new byte[DirectCalls.ID_STRING_SIZE];
    if (!Library.DIRECT.encode(id, number, text)) {
      return Library.call(() -> RimeidKt.encode(id, name()));
    }
    int length = 0;
    while (text[length] != 0) {
      length++;
    }
    return new String(text, 0, length, ISO_8859_1);
  }

  long decode(String text) {
    OptionalLong id = tryDecode(Objects.requireNonNull(text, "text"));
    return id.isPresent()
        ? id.getAsLong()
        : Library.call(() -> RimeidKt.decode(Convert.wellFormed(text), name()));
  }

  OptionalLong tryDecode(String text) {
    long[] id = new long[1];
    return text != null && Library.DIRECT.decode(text.getBytes(UTF_8), number, id)
        ? OptionalLong.of(id[0])
        : OptionalLong.empty();
  }
}
