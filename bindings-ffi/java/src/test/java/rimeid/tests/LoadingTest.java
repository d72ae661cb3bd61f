package rimeid.tests;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.*;
import static rimeid.tests.Support.*;

import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rimeid.*;

/** Where the native library comes from, and what becomes of it when a class loader goes. */
class LoadingTest {
  private static final Path INSTALLED = REPOSITORY.resolve("build/packages/c/lib/librimeid.so");

  @TempDir Path folder;

  /** Prints the folder that the library was loaded from, or why it wasn't. */
  static final class Origin {
    public static void main(String[] arguments) throws Exception {
      try {
        Rimeid.parse(Rimeid.nextId());
        Generator.builder().build().status();
      } catch (UnsatisfiedLinkError error) {
        System.out.print(error.getMessage());
        return;
      }
      try (var maps = Files.lines(Path.of("/proc/self/maps"))) {
        String line = maps.filter(it -> it.contains("librimeid")).findFirst().orElseThrow();
        System.out.print(Path.of(line.substring(line.indexOf('/'))).getParent());
      }
    }
  }

  /** Runs it with the folders {@code tmp} and {@code home}, and those named really noexec. */
  private String origin(String noexec, String... flags) throws Exception {
    Files.createDirectories(folder.resolve("tmp"));
    Files.createDirectories(folder.resolve("home"));
    ProcessBuilder jvm = Jvm.of(Origin.class, Map.of("XDG_CACHE_HOME", ""));
    jvm.command().addAll(1, List.of(flags));
    jvm.command()
        .addAll(1, List.of("-Djava.io.tmpdir=tmp", "-Duser.home=" + folder.resolve("home")));
    String mount =
        "for each in " + noexec + "; do mount -t tmpfs -o noexec none $each; done; exec \"$@\"";
    jvm.command().addAll(0, List.of("unshare", "-Urm", "sh", "-ec", mount, "-"));
    return Jvm.finish(jvm.directory(folder.toFile()).start());
  }

  @Test
  void itIsUnpackedToTheFirstFolderThatCanRunIt() throws Exception {
    assertEquals(folder + "/tmp", origin(""));
    assertEquals(folder + "/home/.cache/rimeid", origin("tmp"));
    Files.createDirectory(folder.resolve("new one"));
    assertEquals(folder + "/new one", origin("tmp home", "-Djava.io.tmpdir=new one"));
    try (var left = Files.walk(folder)) {
      assertEquals(List.of(), left.filter(Files::isRegularFile).toList());
    }
  }

  @Test
  void withNoSuchFolderAnInstalledOneIsUsed() throws Exception {
    String error = origin("tmp home", "-Djava.library.path=");
    assertTrue(error.contains("-Drimeid.library=FILE") && error.contains("in tmp, "), error);
    for (String flag :
        List.of(
            "-Drimeid.library=" + INSTALLED,
            "-Drimeid.library= " + INSTALLED.getParent() + "/",
            "-Djava.library.path=/nowhere:" + INSTALLED.getParent())) {
      assertEquals(INSTALLED.getParent().toRealPath().toString(), origin("tmp home", flag));
    }
  }

  @Test
  void aNamedLibraryThatIsWrongIsRefusedAndNotPassedOver() throws Exception {
    String error = origin("", "-Drimeid.library=missing.so");
    assertTrue(error.matches("can't use missing.so .*: there is no such file"), error);
    Path other = Path.of(System.getProperty("java.home"), "lib", "libprefs.so");
    error = origin("", "-Drimeid.library=" + other);
    assertTrue(
        error.startsWith("can't use " + other) && error.contains("this jar's release"), error);
  }

  @Test
  void aLibraryOfAnotherReleaseIsRefusedAndHidesNoLaterOne() throws Exception {
    String release = Rimeid.class.getPackage().getImplementationVersion();
    String other = release.replaceAll("\\d", "9");
    Path stale = Files.createDirectory(folder.resolve("stale")).resolve("librimeid.so");
    Files.writeString(
        stale, Files.readString(INSTALLED, ISO_8859_1).replace(release, other), ISO_8859_1);
    String error = origin("", "-Drimeid.library=" + stale);
    assertTrue(error.endsWith("it is of release " + other), error);
    String both = "-Djava.library.path=" + stale.getParent() + ":" + INSTALLED.getParent();
    assertTrue(Files.isDirectory(Path.of(origin("tmp home", both))));
  }

  @ParameterizedTest
  @CsvSource({
    "Mac OS X, aarch64, darwin-arm64",
    "Mac OS X, x86_64, darwin-x64",
    "Windows Server 2022, amd64, win32-x64",
    "Linux, aarch64, linux-arm64-gnu",
    "Linux, s390x, linux-s390x-gnu"
  })
  void eachPlatformHasTheNameOfItsFolder(String system, String processor, String name)
      throws Exception {
    Method method = Class.forName("rimeid.Platform").getDeclaredMethod("name");
    method.setAccessible(true);
    String[] before = {
      System.setProperty("os.name", system), System.setProperty("os.arch", processor)
    };
    try {
      assertEquals(name, method.invoke(null));
    } finally {
      System.setProperty("os.name", before[0]);
      System.setProperty("os.arch", before[1]);
    }
  }

  static URLClassLoader application() throws Exception {
    var urls = new ArrayList<URL>();
    for (Path jar : PackageTest.jars(PackageTest.DIST)) {
      urls.add(jar.toUri().toURL());
    }
    return new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }

  @Test
  void copiesInTwoClassLoadersShareTheHostsState() throws Exception {
    try (var loader = application()) {
      Method nextId = loader.loadClass("rimeid.Rimeid").getMethod("nextId");
      assertNotEquals(Rimeid.class, nextId.getDeclaringClass());
      Generator ours = Generator.builder().build();
      long[] ids = new long[20_000];
      for (int i = 0; i < ids.length; i++) {
        ids[i] = i % 2 == 0 ? (long) nextId.invoke(null) : ours.nextId();
      }
      assertRising(ids);
    }
  }

  /** Three times, two plug-ins draw, and are dropped with nothing closed. */
  static final class Host {
    public static void main(String[] arguments) throws Exception {
      // Each lease is logged, as less than a warning.
      Logger.getLogger("").setLevel(Level.WARNING);
      for (int round = 0; round < 3; round++) {
        var plugIns = List.of(draw(), draw());
        await(
            "the plug-ins to be collected, and their threads to end",
            () -> {
              System.gc();
              return plugIns.stream().allMatch(it -> it.refersTo(null))
                  && threadsOf("self").noneMatch(Support::isOurThread);
            });
        // With the handlers of libraries whose loaders are gone.
        assertEquals(0, new ProcessBuilder("true").start().waitFor());
      }
    }

    private static WeakReference<ClassLoader> draw() throws Exception {
      try (var loader = application()) {
        loader.loadClass("rimeid.Rimeid").getMethod("nextId").invoke(null);
        Class.forName("rimeid.HybridLayout", true, loader);
        assertTrue(threadsOf("self").anyMatch(name -> name.startsWith("rimeid-lease")));
        return new WeakReference<>(loader);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aClassLoaderThatIsDroppedTakesItsLeaseAndThreadsWithIt(boolean isInstalled)
      throws Exception {
    ProcessBuilder host = Jvm.of(Host.class, Pool.withTtl(2000).variables());
    host.environment().put("RIMEID_NODE_RANGE", "5-6");
    host.command().add(1, "-Drepository=" + REPOSITORY);
    host.command().add(1, "-Drimeid.library=" + (isInstalled ? INSTALLED : ""));
    assertEquals("", Jvm.finish(host.start()));
  }

  /** Prints nothing, unless it is what {@code -Xcheck:jni} has to say. */
  static final class Tour {
    public static void main(String[] arguments) throws Exception {
      Generator generator = Generator.builder().layout(Layout.of("twitter")).build();
      Mask mask = Mask.of(new byte[16], generator.layout());
      long id = mask.unmask(mask.mask(generator.nextIds(5000)[0]));
      assertEquals(id, Rimeid.decode(Rimeid.encode(id, Encoding.HEX), Encoding.HEX));
      assertTrue(generator.layout().isValid(id));
      generator.close();
      assertThrows(RimeidException.Closed.class, () -> generator.nextIds(1));
      assertThrows(RimeidException.Closed.class, generator::nextId);
      TextGenerator.builder().build().nextId("usr");
      HybridGenerator.builder().node(1).build().nextId();
      Counter.builder().build().nextId();
      Rimeid.uuid7();
      System.gc();

      // A new namespace is waited for: the lease's thread warns, and this one polls for interrupts.
      var logger = java.util.logging.Logger.getLogger("rimeid");
      Thread waiter = Thread.currentThread();
      logger.setFilter(
          warning -> {
            waiter.interrupt();
            return false;
          });
      var waiting = Generator.builder().coordinator(System.getenv("TEST_REDIS_URL"));
      assertThrows(
          RimeidException.CoordinatorUnavailable.class, waiting.namespace(arguments[0])::build);
      assertEquals("rimeid", logger.getName());
    }
  }

  @Test
  void theJvmFindsNoFaultInAnyNativeCall() throws Exception {
    assertEquals(
        "", Jvm.finish(Jvm.of(Tour.class, Map.of(), folder.getFileName().toString()).start()));
  }

  static final class LastWords {
    public static void main(String[] arguments) {
      Rimeid.uuid7();
      Runtime.getRuntime().addShutdownHook(new Thread(Generator.builder()::build));
    }
  }

  @Test
  void aWarningDuringShutdownGoesToStandardErrorAsLoggersClose() throws Exception {
    var misspelt = Map.of("RIMEID_SPRED", "true");
    String output = Jvm.finish(Jvm.of(LastWords.class, misspelt).start());
    assertTrue(output.matches("rimeid: .*RIMEID_SPREAD.*\n"), output);
  }

  static final class First {
    public static void main(String[] arguments) {
      Rimeid.parse(Rimeid.nextIdString());
      Rimeid.uuid7();
      Generator.builder().node(1).layout("twitter").build().nextId();
    }
  }

  /** Each such class costs milliseconds. */
  @Test
  void theFirstIdSpinsNoClassAndStartsNoLogger() throws Exception {
    ProcessBuilder first = Jvm.of(First.class, Map.of());
    first.command().add(1, "-verbose:class");
    String loaded = Jvm.finish(first.start());
    assertEquals(
        List.of(),
        loaded
            .substring(loaded.indexOf("rimeid.Rimeid "))
            .lines()
            .filter(line -> line.matches(".*( rimeid\\.\\S*Lambda|SecureRandom|LogManager|gson).*"))
            .toList());
  }
}
