package rimeid;

import java.lang.ref.Reference;

/**
 * Turns Snowflakes into others of the same width that show neither time nor volume, and back. No
 * two IDs get the same masked one. A masked ID is still no secret, and proves nothing: every value
 * of the width unmasks to some ID.
 */
public final class Mask {
  private final Core.Mask inner;
  private final long address;

  private Mask(Core.Mask inner) {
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
    return new Mask(Core.Mask.create(key, layout.inner));
  }

  /**
   * Masks an ID.
   *
   * @param id the ID
   * @return the masked ID
   * @throws RimeidException.InvalidId if it has more bits than the layout
   */
  public long mask(long id) {
    long masked = turn(id, false);
    return masked != 0 ? masked : inner.mask(id);
  }

  /**
   * Unmasks an ID.
   *
   * @param masked the masked ID
   * @return the ID that was masked
   * @throws RimeidException.InvalidId if it has more bits than the layout
   */
  public long unmask(long masked) {
    long id = turn(masked, true);
    return id != 0 ? id : inner.unmask(masked);
  }

  private long turn(long id, boolean undo) {
    try {
      return Natives.mask(address, id, undo);
    } finally {
      Reference.reachabilityFence(inner);
    }
  }
}
