package rimeid;

import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;

/**
 * Makes hybrid IDs, which are unique in the same scopes as Snowflakes and also hold random bits.
 * They order by millisecond only.
 *
 * <pre>{@code
 * try (HybridGenerator generator = HybridGenerator.builder().node(3).build()) {
 *   HybridId id = generator.nextId();
 * }
 * }</pre>
 */
public final class HybridGenerator implements IdGenerator<HybridId>, AutoCloseable {
  /** Freed once it is unreachable, never by {@link #close}, so a draw needs no lock or count. */
  private final Core.HybridGenerator inner;

  private final long address;

  private HybridGenerator(Core.HybridGenerator inner) {
    this.inner = inner;
    this.address = inner.address();
  }

  /** {@return a builder with no option set} */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Draws an ID, as {@link Generator#nextId()} does.
   *
   * @return the ID
   * @throws RimeidException if no unique ID can be made, or the generator is closed
   */
  @Override
  public HybridId nextId() {
    HybridId id = nextIdInstantly();
    return id != null ? id : HybridId.fromUniffi(inner.nextId());
  }

  /**
   * Draws an ID, never waiting.
   *
   * @return the ID
   * @throws RimeidException as {@link Generator#tryNextId()} does
   */
  public HybridId tryNextId() {
    HybridId id = nextIdInstantly();
    return id != null ? id : HybridId.fromUniffi(inner.tryNextId());
  }

  private HybridId nextIdInstantly() {
    long[] id = new long[2];
    try {
      return Natives.nextHybridId(address, id) ? new HybridId(id[0], id[1]) : null;
    } finally {
      Reference.reachabilityFence(inner);
    }
  }

  /**
   * Draws many IDs.
   *
   * @param count from 0 to 10,000,000
   * @return the IDs, in a list that can't be changed
   * @throws RimeidException if the count is out of range, and otherwise as {@link #nextId()} does
   */
  public List<HybridId> nextIds(int count) {
    ByteBuffer bytes = ByteBuffer.wrap(inner.nextIds(count));
    return Stream.generate(() -> new HybridId(bytes.getLong(), bytes.getLong()))
        .limit(count)
        .toList();
  }

  /**
   * Splits an ID of this generator's layout, unmasking it if there is a key.
   *
   * @param id the ID
   * @return its fields
   * @throws RimeidException.InvalidId if it has more bits than the layout
   */
  public HybridParts parse(HybridId id) {
    return HybridParts.fromUniffi(id, inner.parse(id.toUniffi()));
  }

  /**
   * Splits an ID as {@link #parse(HybridId)} does, ignoring white space around it.
   *
   * @param id the ID in decimal
   * @return its fields
   * @throws RimeidException.InvalidId if it is not a whole number that fits the layout
   */
  public HybridParts parse(String id) {
    return parse(HybridId.of(id));
  }

  /**
   * Checks an ID as {@link HybridLayout#isValid} does, after unmasking it if there is a key.
   *
   * @param id the ID
   * @return whether it passes
   */
  public boolean isValid(HybridId id) {
    return inner.isValid(id.toUniffi());
  }

  /** {@return the node that the IDs carry, which in a fleet changes with the lease} */
  public long node() {
    return inner.node();
  }

  /** {@return the layout of the IDs, which also encodes and decodes them} */
  public HybridLayout layout() {
    return new HybridLayout(inner.layout());
  }

  /** {@return the scope, health and counts, as they are now} */
  public Status<HybridId> status() {
    return new Status<>(inner.status(), HybridId::fromUniffi);
  }

  /** Closes the generator, as {@link Generator#close()} does. */
  @Override
  public void close() {
    inner.close();
  }

  @Override
  public String toString() {
    return "HybridGenerator[node=" + node() + ", layout=" + layout() + "]";
  }

  /** A hybrid generator's options. */
  public static final class Builder extends GeneratorBuilder<Builder> {
    private Builder() {}

    @Override
    Builder self() {
      return this;
    }

    /**
     * Sets all five widths.
     *
     * @param layout by default {@link HybridLayout#DEFAULT}
     * @return this builder
     */
    public Builder layout(HybridLayout layout) {
      settings.put("time_bits", layout.timeBits());
      settings.put("node_bits", layout.nodeBits());
      settings.put("entropy_bits", layout.entropyBits());
      settings.put("random_bits", layout.randomBits());
      settings.put("sequence_bits", layout.sequenceBits());
      return this;
    }

    /**
     * Reads the wall clock once in the process, and from then on follows the monotonic clock.
     *
     * @param monotonic by default false
     * @return this builder
     */
    public Builder monotonic(boolean monotonic) {
      settings.put("monotonic", monotonic);
      return this;
    }

    /**
     * Masks the IDs as {@link HybridMask} does, and unmasks them to parse them.
     *
     * @param key 16 to 1,024 random bytes
     * @return this builder
     */
    public Builder maskKey(byte[] key) {
      settings.put("mask_key", key);
      return this;
    }

    /**
     * Builds a generator.
     *
     * @return the generator
     * @throws RimeidException as {@link Generator.Builder#build()} does
     */
    public HybridGenerator build() {
      return new HybridGenerator(Core.HybridGenerator.create(settings.toList()));
    }
  }
}
