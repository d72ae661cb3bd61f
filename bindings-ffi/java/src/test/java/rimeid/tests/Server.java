package rimeid.tests;

import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A real rimeid-server on a free port. */
record Server(Process process, String url) implements AutoCloseable {
  static Server start(String... flags) throws IOException {
    Path binary = Path.of(System.getProperty("repository"), "build", "bin", "rimeid-server");
    var builder = new ProcessBuilder(binary.toString(), "--port", "0");
    builder.command().addAll(List.of(flags));
    Process process = builder.start();
    String line =
        process
            .errorReader()
            .lines()
            .filter(log -> log.contains("\"listening\""))
            .findFirst()
            .orElseThrow();
    return new Server(
        process,
        "http://" + JsonParser.parseString(line).getAsJsonObject().get("http").getAsString());
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
