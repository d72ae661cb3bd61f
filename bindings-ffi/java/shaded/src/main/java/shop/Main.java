package shop;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;
import java.util.logging.Logger;
import rimeid.Bounds;
import rimeid.Client;
import rimeid.Generator;
import rimeid.Rimeid;
import rimeid.RimeidException;

/** Uses each part of rimeid that a name, a resource or a dependency's release could break. */
public final class Main {
  private static final Logger LOGGER = Logger.getLogger("_rimeid".substring(1));

  private Main() {}

  public static void main(String[] arguments) throws Exception {
    System.out.println(Generator.class.getName());
    long node = Rimeid.parse(Rimeid.nextId()).node();
    boolean isInstalled = Files.readString(Path.of("/proc/self/maps")).contains("/librimeid.so");
    System.out.println("node " + node + ", installed " + isInstalled);
    try (Generator generator = Generator.builder().node(3).build()) {
      generator.nextIds(2);
      System.out.println(generator.status());
      generator.parse("x");
    } catch (RimeidException refusal) {
      System.out.println(refusal.code());
    }
    beWarned();
    System.out.println(
        new ObjectMapper().findAndRegisterModules().writeValueAsString(new Bounds(1, 2)));
    Client client = Client.builder(arguments[0]).timeout(Duration.ofMinutes(1)).build();
    System.out.println(
        client.nextIds(3).length + " IDs from a " + client.health().status() + " server");
  }

  /** A new namespace is waited for, with a warning. */
  private static void beWarned() {
    Thread waiter = Thread.currentThread();
    LOGGER.setFilter(
        warning -> {
          System.out.println("warned by " + warning.getLoggerName());
          waiter.interrupt();
          return false;
        });
    // The variable's node is in use here with no coordinator, which would be a second warning.
    var options = Generator.builder().node(900).coordinator(System.getenv("TEST_REDIS_URL"));
    try {
      options.namespace(UUID.randomUUID().toString()).build().close();
    } catch (RimeidException.CoordinatorUnavailable interrupted) {
      Thread.interrupted();
    }
  }
}
