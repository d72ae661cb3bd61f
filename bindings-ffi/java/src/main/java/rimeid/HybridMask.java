package rimeid;

/** A {@link Mask} for hybrid IDs. */
public final class HybridMask {
  private final Core.HybridMask inner;

  private HybridMask(Core.HybridMask inner) {
    this.inner = inner;
  }

  /**
   * Makes a mask.
   *
   * @param key as for {@link Mask#of(byte[])}
   * @param layout that of the IDs
   * @return the mask
   * @throws RimeidException.InvalidConfig for a key of another length, or a layout under 20 bits
   */
  public static HybridMask of(byte[] key, HybridLayout layout) {
    return new HybridMask(Core.HybridMask.create(key, layout.inner));
  }

  /**
   * Masks an ID.
   *
   * @param id the ID
   * @return the masked ID
   * @throws RimeidException.InvalidId if it has more bits than the layout
   */
  public HybridId mask(HybridId id) {
    return HybridId.fromUniffi(inner.mask(id.toUniffi()));
  }

  /**
   * Unmasks an ID.
   *
   * @param masked the masked ID
   * @return the ID that was masked
   * @throws RimeidException.InvalidId if it has more bits than the layout
   */
  public HybridId unmask(HybridId masked) {
    return HybridId.fromUniffi(inner.unmask(masked.toUniffi()));
  }
}
