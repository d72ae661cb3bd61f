package rimeid;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * A name for a length of text ID. No two have the same length, so an ID's length tells its profile.
 */
public final class Profile {
  /** 16 characters, with 35.7 random bits. */
  public static final Profile COMPACT = of("compact");

  /** 20 characters, with 59.5 random bits. The default. */
  public static final Profile STANDARD = of("standard");

  /** 24 characters, with 83.4 random bits. */
  public static final Profile EXTENDED = of("extended");

  private final Core.Profile inner;

  Profile(Core.Profile inner) {
    this.inner = inner;
  }

  /**
   * Finds a profile.
   *
   * @param name its name, or {@code name:randomLength} to register it first
   * @return the profile
   * @throws RimeidException.InvalidConfig if there is none of that name
   */
  public static Profile of(String name) {
    return new Profile(Core.findProfile(name));
  }

  /**
   * Adds a profile to this process. Adding the same one again does nothing.
   *
   * @param name a letter, and then up to 31 of {@code a-z0-9_-}
   * @param randomLength from 1 to 128 characters
   * @return the profile
   * @throws RimeidException.InvalidConfig if either is out of range, or another profile has it
   */
  public static Profile register(String name, int randomLength) {
    return new Profile(Core.registerProfile(name, randomLength));
  }

  /** {@return the built-in profiles, and then those that were registered} */
  public static List<Profile> all() {
    return Core.allProfiles().stream().map(Profile::new).toList();
  }

  /**
   * Finds the profile of a text ID.
   *
   * @param id any text, or null
   * @return its profile, if it is a text ID
   */
  public static Optional<Profile> detect(String id) {
    return Optional.ofNullable(id).map(text -> Core.detectProfile(text)).map(Profile::new);
  }

  /**
   * Finds the IDs of a time span that have no prefix.
   *
   * @param start the first moment, inclusive
   * @param end the last moment, inclusive
   * @return the lowest and highest ID, for a SQL {@code BETWEEN}
   * @throws RimeidException.InvalidArgument if the span is backwards, or outside 1970 to 8888
   */
  public TextBounds bounds(Instant start, Instant end) {
    return bounds(start, end, null);
  }

  /**
   * Finds the IDs of a time span.
   *
   * @param start the first moment, inclusive
   * @param end the last moment, inclusive
   * @param prefix that of the IDs, or null for none
   * @return the lowest and highest ID, for a SQL {@code BETWEEN}
   * @throws RimeidException.InvalidArgument for a bad prefix or span
   */
  public TextBounds bounds(Instant start, Instant end, String prefix) {
    long startMs = Convert.unixMs(start);
    long endMs = Convert.unixMs(end);
    var bounds = Core.textBounds(name(), startMs, endMs, prefix);
    return new TextBounds(bounds.low(), bounds.high());
  }

  /** {@return the name} */
  public String name() {
    return inner.name();
  }

  /** {@return the characters of an ID, without its prefix} */
  public int length() {
    return inner.length();
  }

  /** {@return how many of them are random} */
  public int randomLength() {
    return inner.randomLength();
  }

  /** {@return the bits that those hold, to one decimal place} */
  public double entropyBits() {
    return inner.entropyBits();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Profile profile && inner.equals(profile.inner);
  }

  @Override
  public int hashCode() {
    return inner.hashCode();
  }

  @Override
  public String toString() {
    return name();
  }
}
