package rimeid;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.ref.Reference;
import java.util.Collections;
import java.util.List;

/**
 * Makes IDs such as {@code usr_0VBFDQz4A1Rtntu09sbf}. They need no node of their own and no state:
 * randomness keeps generators apart. One generator's IDs rise strictly.
 */
public final class TextGenerator implements IdGenerator<String> {
  private final Core.TextGenerator inner;
  private final long address;
  private final Profile profile;

  private TextGenerator(Core.TextGenerator inner) {
    this.inner = inner;
    this.address = inner.address();
    this.profile = new Profile(inner.profile());
  }

  /** {@return a builder with no option set} */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Draws an ID with no prefix.
   *
   * @return the ID
   * @throws RimeidException if there is no secure randomness, or the clock is not set
   */
  @Override
  public String nextId() {
    return nextId(null);
  }

  /**
   * Draws an ID.
   *
   * @param prefix 1 to 8 characters of {@code a-z0-9} that start with a letter, or null for none
   * @return the ID
   * @throws RimeidException for a bad prefix, and otherwise as {@link #nextId()} does
   */
  public String nextId(String prefix) {
    try {
      String id = Natives.nextTextId(address, prefix == null ? null : prefix.getBytes(UTF_8));
      return id != null ? id : inner.nextId(prefix);
    } finally {
      Reference.reachabilityFence(inner);
    }
  }

  /**
   * Draws many IDs with no prefix.
   *
   * @param count from 0 to 10,000,000
   * @return the IDs, rising, in a list that can't be changed
   * @throws RimeidException if the count is out of range, and otherwise as {@link #nextId()} does
   */
  public List<String> nextIds(int count) {
    return nextIds(count, null);
  }

  /**
   * Draws many IDs.
   *
   * @param count from 0 to 10,000,000
   * @param prefix as for {@link #nextId(String)}
   * @return the IDs, rising, in a list that can't be changed
   * @throws RimeidException for a bad count or prefix, and otherwise as {@link #nextId()} does
   */
  public List<String> nextIds(int count, String prefix) {
    return Collections.unmodifiableList(inner.nextIds(count, prefix));
  }

  /** {@return the profile of the IDs} */
  public Profile profile() {
    return profile;
  }

  /** {@return the two characters of the node} */
  public String node() {
    return inner.node();
  }

  @Override
  public String toString() {
    return "TextGenerator[profile=" + profile + ", node=" + node() + "]";
  }

  /** A text generator's options. Values are checked by {@link #build()}. */
  public static final class Builder {
    private final Settings settings = new Settings();

    private Builder() {}

    /**
     * Sets the profile.
     *
     * @param profile by default that of {@code RIMEID_PROFILE}, or else {@link Profile#STANDARD}
     * @return this builder
     */
    public Builder profile(Profile profile) {
      settings.put("profile", profile.name());
      return this;
    }

    /**
     * Sets the node.
     *
     * @param node two characters of {@code 0-9A-Za-z}; by default those of {@code
     *     RIMEID_TEXT_NODE}, or else random for each process
     * @return this builder
     */
    public Builder node(String node) {
      settings.put("node", node);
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
     * Builds a generator.
     *
     * @return the generator
     * @throws RimeidException.InvalidConfig for a bad option or variable
     */
    public TextGenerator build() {
      return new TextGenerator(Core.TextGenerator.create(settings.toList()));
    }
  }
}
