package rimeid;

import static java.nio.charset.StandardCharsets.US_ASCII;

/** One of uniffi's functions, found at its first use. */
final class Symbol {
  private final String name;
  private final String checksumName;
  private final int checksum;
  private volatile long address;

  /** An empty {@code checksumName} is none. */
  Symbol(String name, String checksumName, int checksum) {
    this.name = name;
    this.checksumName = checksumName;
    this.checksum = checksum;
  }

  long address() {
    if (address == 0) {
      address = Natives.link(name.getBytes(US_ASCII), checksumName.getBytes(US_ASCII), checksum);
      if (address == 0) {
        throw new UnsatisfiedLinkError(
            "the native library is not of this rimeid jar's build, as " + name + " differs");
      }
    }
    return address;
  }
}
