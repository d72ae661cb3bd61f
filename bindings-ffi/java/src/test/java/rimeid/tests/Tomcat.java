package rimeid.tests;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static rimeid.tests.Support.await;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A real Tomcat on a free port, with its manager. */
record Tomcat(Process process, Path base, int port) implements AutoCloseable {
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  static String jars(int version) throws IOException {
    try (var files = Files.list(Path.of("/usr/share/java"))) {
      return files
          .map(Path::toString)
          .filter(
              name -> name.matches(".*/tomcat" + version + "-(?!jasper|websocket)[a-z-]+\\.jar"))
          .collect(Collectors.joining(File.pathSeparator));
    }
  }

  static void write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }

  static Tomcat start(int version, Path base, Map<String, String> variables, List<String> flags)
      throws Exception {
    write(
        base.resolve("conf/server.xml"),
        """
        <Server port="-1">
          <Listener className="org.apache.catalina.core.JreMemoryLeakPreventionListener"/>
          <Service name="Catalina">
            <Connector address="127.0.0.1" port="0"/>
            <Engine name="Catalina" defaultHost="localhost">
              <Host name="localhost" autoDeploy="false"/>
            </Engine>
          </Service>
        </Server>
        """);
    write(base.resolve("webapps/manager/META-INF/context.xml"), "<Context privileged='true'/>");
    write(
        base.resolve("webapps/manager/WEB-INF/web.xml"),
        """
        <web-app>
          <servlet>
            <servlet-name>manager</servlet-name>
            <servlet-class>org.apache.catalina.manager.ManagerServlet</servlet-class>
          </servlet>
          <servlet-mapping>
            <servlet-name>manager</servlet-name>
            <url-pattern>/text/*</url-pattern>
          </servlet-mapping>
        </web-app>
        """);
    ProcessBuilder jvm = Jvm.with(flags.toArray(String[]::new));
    // As Tomcat's own script does, so that it can look for leaks.
    for (String opened :
        List.of(
            "java.base/java.lang",
            "java.base/java.io",
            "java.base/java.util",
            "java.base/java.util.concurrent",
            "java.rmi/sun.rmi.transport")) {
      jvm.command().add("--add-opens=" + opened + "=ALL-UNNAMED");
    }
    jvm.command()
        .addAll(
            List.of(
                "-Dcatalina.base=" + base,
                "-Dcatalina.home=" + base,
                "-cp",
                jars(version),
                "org.apache.catalina.startup.Tomcat",
                "--await"));
    jvm.environment().putAll(variables);
    Path log = base.resolve("log");
    Process process = jvm.directory(base.toFile()).redirectOutput(log.toFile()).start();
    try {
      var started = Pattern.compile("Starting ProtocolHandler .*-auto-\\d+-(\\d+)");
      await("Tomcat", () -> !process.isAlive() || started.matcher(Files.readString(log)).find());
      var found = started.matcher(Files.readString(log));
      assertTrue(found.find(), Files.readString(log));
      return new Tomcat(process, base, Integer.parseInt(found.group(1)));
    } catch (Throwable failure) {
      process.destroyForcibly();
      throw failure;
    }
  }

  String get(String path) throws Exception {
    var request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
    return HTTP.send(request.timeout(Support.PATIENCE).build(), BodyHandlers.ofString()).body();
  }

  /** The lines after the manager's "OK". */
  List<String> manage(String command) throws Exception {
    String reply = get("/manager/text/" + command);
    assertTrue(reply.startsWith("OK"), reply + log());
    return reply.lines().skip(1).toList();
  }

  String log() throws IOException {
    return Files.readString(base.resolve("log"));
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
