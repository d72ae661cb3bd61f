package rimeid;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.util.Locale;

/** Which of the jar's libraries this JVM needs. */
final class Platform {
  private Platform() {}

  /** Such as {@code linux-x64-gnu}, {@code darwin-arm64} or {@code win32-x64}. */
  static String name() {
    String system = System.getProperty("os.name").toLowerCase(Locale.ROOT);
    String architecture = System.getProperty("os.arch");
    String processor =
        switch (architecture) {
          case "amd64", "x86_64" -> "x64";
          case "aarch64" -> "arm64";
          default -> architecture;
        };
    if (system.equals("linux")) {
      return "linux-" + processor + (isMusl(architecture) ? "-musl" : "-gnu");
    }
    return (system.startsWith("mac") ? "darwin" : system.startsWith("windows") ? "win32" : system)
        + "-"
        + processor;
  }

  /** A system can have both C libraries, so this looks for the JVM's own loader, near its start. */
  private static boolean isMusl(String architecture) {
    try (var program = new FileInputStream("/proc/self/exe")) {
      byte[] start = new byte[4096];
      return new String(start, 0, program.readNBytes(start, 0, start.length), ISO_8859_1)
          .contains("/ld-musl-");
    } catch (IOException unreadable) {
      return new File("/lib/ld-musl-" + architecture.replace("amd64", "x86_64") + ".so.1").exists();
    }
  }
}
