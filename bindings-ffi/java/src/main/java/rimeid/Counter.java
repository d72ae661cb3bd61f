package rimeid;

import java.lang.ref.Reference;
import java.nio.file.Path;

/**
 * Consecutive numbers. Without a name they are unique only to this object. With one they are shared
 * by this user's processes, and survive restarts.
 */
public final class Counter implements LongIdGenerator {
  private final Core.Counter inner;
  private final long address;

  private Counter(Core.Counter inner) {
    this.inner = inner;
    this.address = inner.address();
  }

  /** {@return a builder for a counter in memory, from 1} */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Draws the next number.
   *
   * @return the number
   * @throws RimeidException past {@link Long#MAX_VALUE}, or once a named counter's file is gone
   */
  @Override
  public long nextId() {
    try {
      long count = Natives.nextCount(address);
      return count >= 0 ? count : inner.nextId();
    } finally {
      Reference.reachabilityFence(inner);
    }
  }

  /** A counter's options. Values are checked by {@link #build()}. */
  public static final class Builder {
    private final Settings settings = new Settings();

    private Builder() {}

    /**
     * Sets the first number. A named counter that is already past it carries on.
     *
     * @param start zero or more; by default 1
     * @return this builder
     */
    public Builder start(long start) {
      settings.put("start", start);
      return this;
    }

    /**
     * Keeps the counter in the state folder.
     *
     * @param name 1 to 64 characters of {@code a-z0-9_.-}, in either case
     * @return this builder
     */
    public Builder name(String name) {
      settings.put("name", name);
      return this;
    }

    /**
     * Sets the folder for a named counter's file.
     *
     * @param folder in place of the user's default one
     * @return this builder
     */
    public Builder stateDir(Path folder) {
      settings.put("state_dir", folder.toString());
      return this;
    }

    /**
     * Sets any option from text, as a configuration file holds it.
     *
     * @param name in snake, camel or kebab case
     * @param value the value as text
     * @return this builder
     */
    public Builder option(String name, String value) {
      settings.put(name, value);
      return this;
    }

    /**
     * Builds a counter.
     *
     * @return the counter
     * @throws RimeidException for a bad option, or a named counter's unusable state
     */
    public Counter build() {
      return new Counter(Core.Counter.create(settings.toList()));
    }
  }
}
