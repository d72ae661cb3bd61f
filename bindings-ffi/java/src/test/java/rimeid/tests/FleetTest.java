package rimeid.tests;

import static org.junit.jupiter.api.Assertions.*;
import static rimeid.tests.Support.*;

import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import rimeid.*;
import rimeid.RimeidException.*;

/** Leases from real servers. They last an hour, so a node is free only if it was released. */
@Timeout(300)
class FleetTest {
  private static final Duration TTL = Duration.ofHours(1);

  private final String namespace = UUID.randomUUID().toString();

  static Stream<String> coordinators() {
    return Stream.of("TEST_REDIS_URL", "TEST_ETCD_URL", "TEST_POSTGRES_URL", "TEST_MYSQL_URL")
        .map(System::getenv)
        .peek(url -> assertNotNull(url, "run make test-java"));
  }

  private <B extends GeneratorBuilder<B>> B inFleet(B builder, String url) {
    return builder
        .coordinator(url)
        .namespace(namespace)
        .leaseTtl(TTL)
        .nodeRange(5, 5)
        .freshStore(true);
  }

  private Generator lease(String url) {
    return inFleet(Generator.builder(), url).build();
  }

  /** Its settings differ, so it does not share the lease of {@link #lease}. */
  private Generator rival(String url) {
    return inFleet(Generator.builder(), url).leaseTtl(TTL.minusSeconds(1)).build();
  }

  @ParameterizedTest
  @MethodSource("coordinators")
  void aNodeIsHeldUntilClose(String url) {
    long[] ids;
    try (Generator generator = lease(url)) {
      ids = generator.nextIds(5000);
      Status<Long> status = generator.status();
      assertEquals(
          List.of(Scope.FLEET, 5L, true), List.of(status.scope(), status.node(), status.healthy()));
      assertEquals(5, generator.parse(generator.nextId()).node());
      assertTrue(
          status.leaseExpiresAt().orElseThrow().isAfter(Instant.now().plus(TTL.dividedBy(2))));
      assertTrue(assertThrows(NodesExhausted.class, () -> rival(url)).isRetryable());
    }
    try (Generator next = rival(url)) {
      assertRising(new long[] {ids[4999], next.nextId()});
    }
  }

  @ParameterizedTest
  @MethodSource("coordinators")
  void hybridIdsAreLeasedToo(String url) {
    try (HybridGenerator generator = inFleet(HybridGenerator.builder(), url).build()) {
      assertEquals(Scope.FLEET, generator.status().scope());
      assertEquals(5, generator.parse(generator.nextId()).node());
    }
  }

  @ParameterizedTest
  @MethodSource("coordinators")
  void releasedLeasesAreTakenAgainAtTheNextDraw(String url) throws Exception {
    try (Generator generator = lease(url)) {
      long before = generator.nextId();
      Rimeid.releaseLeases();
      try (Generator other = rival(url)) {
        assertRising(new long[] {before, other.nextId()});
        assertThrows(LeaseLost.class, generator::nextId);
      }
      await("a new lease", () -> draws(generator));
    }
  }

  private static boolean draws(Generator generator) {
    try {
      return generator.nextId() > 0;
    } catch (LeaseLost notYet) {
      return false;
    }
  }

  @ParameterizedTest
  @MethodSource("coordinators")
  void afterARestoreTheOldLeaseIsNotUsed(String url) throws Exception {
    // A preferred node is passed over if another test has used it here with no coordinator.
    var builder = inFleet(Generator.builder(), url).nodeRange(905, 906).node(905);
    try (Generator generator = builder.build()) {
      assertEquals(905, generator.parse(generator.nextId()).node());
      Rimeid.afterRestore();
      await("a new lease", () -> draws(generator));
      assertEquals(906, generator.parse(generator.nextId()).node());
      assertEquals(906, generator.node());
    }
  }

  /** Leases by its variables alone, closes nothing, and draws in a shutdown hook. */
  static final class Holder {
    public static void main(String[] arguments) throws Exception {
      Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println(Rimeid.nextId())));
      System.out.println(Rimeid.nextId());
      if (System.in.read() == 'x') {
        System.exit(0);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("coordinators")
  void everyNormalExitFreesTheNode(String url) throws Exception {
    Map<String, String> variables =
        Map.of(
            "RIMEID_COORDINATOR",
            url,
            "RIMEID_NAMESPACE",
            namespace,
            "RIMEID_NODE_RANGE",
            "5-5",
            "RIMEID_LEASE_TTL_MS",
            "3600000",
            // With a lease file, the next holder would free the node itself.
            "RIMEID_SHARED",
            "false",
            "RIMEID_FRESH_STORE",
            "true");
    for (String exit : List.of("return from main", "x for System.exit", "SIGTERM")) {
      Process holder =
          Jvm.of(Holder.class, variables)
              .redirectErrorStream(false)
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start();
      try {
        long first = Long.parseLong(holder.inputReader().readLine());
        assertThrows(NodesExhausted.class, () -> lease(url));
        if (exit.equals("SIGTERM")) {
          holder.toHandle().destroy();
        } else {
          holder.getOutputStream().write(exit.charAt(0));
          holder.getOutputStream().flush();
        }
        long last = Long.parseLong(holder.inputReader().readLine());
        assertEquals(exit.equals("SIGTERM") ? 143 : 0, holder.waitFor());
        try (Generator next = lease(url)) {
          assertRising(new long[] {first, last, next.nextId()});
        }
      } finally {
        holder.destroyForcibly();
      }
    }
  }

  @Test
  void aWarningFromTheRenewalThreadIsLoggedAndAnInterruptEndsTheWait() throws Exception {
    Generator.Builder builder =
        inFleet(Generator.builder(), System.getenv("TEST_REDIS_URL")).freshStore(false);
    try (var log = new Warnings()) {
      var outcome =
          new FutureTask<>(
              () -> {
                assertThrows(CoordinatorUnavailable.class, builder::build);
                return Thread.interrupted();
              });
      var waiter = new Thread(outcome);
      waiter.setDaemon(true);
      waiter.start();
      await("the reason for the wait", () -> !log.lines.isEmpty());
      assertFalse(outcome.isDone());
      waiter.interrupt();
      assertTrue(outcome.get());
    }
  }

  @Test
  void noPasswordIsShown() throws Exception {
    try (var notListening = new Socket();
        var log = new Warnings()) {
      notListening.bind(new InetSocketAddress("127.0.0.1", 0));
      for (String scheme : List.of("redis", "etcd", "unknown")) {
        var builder =
            inFleet(
                Generator.builder(),
                scheme + "://user:hunter2@127.0.0.1:" + notListening.getLocalPort());
        var error = assertThrows(RimeidException.class, builder::build);
        assertEquals(
            scheme.equals("unknown") ? "INVALID_CONFIG" : "COORDINATOR_UNAVAILABLE", error.code());
        assertFalse((builder + " " + error + log.lines).contains("hunter2"), error.getMessage());
      }
    }
  }

  @Test
  void aRangeThatIsBackwardsOrNegativeIsRefused() {
    Generator.Builder builder = inFleet(Generator.builder(), System.getenv("TEST_REDIS_URL"));
    assertFails(InvalidConfig.class, "node_range", builder.nodeRange(6, 5)::build);
    assertFails(InvalidConfig.class, "node_range", builder.nodeRange(-1, 5)::build);
  }
}
