package rimeid;

import java.lang.ref.Reference;

/**
 * Turns Snowflakes into others of the same width that show neither time nor volume, and back. No
 * two IDs get the same masked one. A masked ID is still no secret, and proves nothing: every value
 * of the width unmasks to some ID.
 */
public final class Mask {
  private final rimeid.internal.Mask inner;
  private final long address;

  private Mask(rimeid.internal.Mask inner) {
    this.inner = inner;
    this.address = inner.address();
  }

  /**
   * Makes a mask for the layout of {@link Rimeid#nextId()}.
   *
   * @param key 16 to 1,024 random bytes; text is the same key in other languages as its UTF-8
   * @return the mask
   * @throws RimeidException.InvalidConfig for a key of another length
   */
  public static Mask of(byte[] key) {
    return of(key, Rimeid.defaultLayout());
  }

  /**
   * Makes a mask.
   *
   * @param key as for {@link #of(byte[])}
   * @param layout that of the IDs
   * @return the mask
   * @throws RimeidException.InvalidConfig for a key of another length, or a layout under 20 bits
   */
  public static Mask of(byte[] key, Layout layout) {
    return new Mask(Library.call(() -> new rimeid.internal.Mask(key, layout.inner)));
  }

  /**
   * Masks an ID.
   *
   * @param id the ID
   * @return the masked ID
   * @throws RimeidException.InvalidId if it has more bits than the layout
   */
  public long mask(long id) {
    long[] slot = {id};
    return turn(slot, false) ? slot[0] : Library.call(() -> inner.mask(id));
  }

  /**
   * Unmasks an ID.
   *
   * @param masked the masked ID
   * @return the ID that was masked
   * @throws RimeidException.InvalidId if it has more bits than the layout
   */
  public long unmask(long masked) {
    long[] slot = {masked};
    return turn(slot, true) ? slot[0] : Library.call(() -> inner.unmask(masked));
  }

  private boolean turn(long[] slot, boolean undo) {
    try {
      return Library.DIRECT.mask(address, undo, slot);
    } finally {
      Reference.reachabilityFence(inner);
    }
  }
}
