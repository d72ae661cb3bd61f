package rimeid.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Other JVMs of the version under test. */
final class Jvm {
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();

  private Jvm() {}

  static ProcessBuilder of(Class<?> main, Map<String, String> variables, String... arguments) {
    var builder =
        new ProcessBuilder(
            JAVA,
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "--enable-native-access=ALL-UNNAMED",
            "-cp",
            System.getProperty("java.class.path"),
            main.getName());
    builder.command().addAll(List.of(arguments));
    builder.environment().putAll(variables);
    return builder.redirectErrorStream(true);
  }

  /** The output of a process that must succeed. */
  static String finish(Process process) throws IOException, InterruptedException {
    process
        .onExit()
        .orTimeout(Support.PATIENCE.toSeconds(), TimeUnit.SECONDS)
        .whenComplete((ended, timeout) -> process.toHandle().destroyForcibly());
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertTrue(process.waitFor(Support.PATIENCE.toSeconds(), TimeUnit.SECONDS));
    assertEquals(0, process.exitValue(), output);
    return output;
  }
}
