package rimeid.tests;

import static org.junit.jupiter.api.Assertions.*;

import java.lang.reflect.*;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rimeid.Generator;
import rimeid.Rimeid;

/** The jars of dist/java, as a user gets them. */
class PackageTest {
  private static final Path DIST = Path.of(System.getProperty("repository"), "dist", "java");

  @TempDir Path folder;

  private static List<Path> jars(Path folder) throws Exception {
    try (var files = Files.list(folder)) {
      return files.filter(file -> file.toString().endsWith(".jar")).toList();
    }
  }

  private static Path testedJar() throws Exception {
    return Path.of(Rimeid.class.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  @Test
  void theTestsRunAgainstTheJarThatIsShipped() throws Exception {
    assertEquals(-1, Files.mismatch(testedJar(), DIST.resolve(testedJar().getFileName())));
  }

  @Test
  void hotCallsUseTheForeignFunctionApiWhereThereIsOne() throws Exception {
    Field direct = Class.forName("rimeid.Library").getDeclaredField("DIRECT");
    direct.setAccessible(true);
    assertEquals(
        Runtime.version().feature() >= 22 ? "FfmCalls" : "JnaCalls",
        direct.get(null).getClass().getSimpleName());
  }

  @Test
  void theApiShowsNoGeneratedKotlinOrJnaType() throws Exception {
    var signatures = new ArrayList<String>();
    try (var jar = new JarFile(testedJar().toFile())) {
      for (var entry :
          jar.stream()
              .filter(entry -> entry.getName().matches("rimeid/[\\w$]+\\.class"))
              .toList()) {
        Class<?> type =
            Class.forName(
                entry.getName().replace(".class", "").replace('/', '.'),
                false,
                getClass().getClassLoader());
        if (Modifier.isPublic(type.getModifiers())) {
          signatures.add(
              type
                  + " "
                  + type.getGenericSuperclass()
                  + Arrays.toString(type.getGenericInterfaces()));
          Stream.of(type.getMethods(), type.getConstructors())
              .flatMap(Arrays::stream)
              .map(member -> member.toGenericString())
              .forEach(signatures::add);
          Stream.of(type.getFields()).map(Field::toGenericString).forEach(signatures::add);
        }
      }
    }
    assertTrue(signatures.contains("public long rimeid.Generator.nextId()"));
    assertEquals(
        List.of(),
        signatures.stream()
            .filter(line -> line.matches(".*(rimeid\\.internal|kotlin\\.|com\\.sun\\.).*"))
            .toList());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aProgramInAnEmptyFolderNeedsOnlyTheJars(boolean asModules) throws Exception {
    Path lib = Files.createDirectory(folder.resolve("my libs"));
    for (Path jar : jars(DIST)) {
      Files.copy(jar, lib.resolve(jar.getFileName()));
    }
    Files.writeString(
        folder.resolve("Hello.java"),
        """
        import rimeid.Rimeid;

        public class Hello {
          public static void main(String[] arguments) {
            System.out.print(Rimeid.parse(Rimeid.nextIdString()).node());
          }
        }
        """);
    var run = new ProcessBuilder(Jvm.JAVA, "-XX:TieredStopAtLevel=1", "-Duser.home=" + folder);
    run.command()
        .addAll(
            asModules
                ? List.of(
                    "-p",
                    "my libs",
                    "--add-modules=ALL-MODULE-PATH",
                    "--enable-native-access=rimeid,com.sun.jna",
                    "Hello.java")
                : List.of("-cp", "my libs/*", "--enable-native-access=ALL-UNNAMED", "Hello.java"));
    run.environment().clear();
    run.environment().put("RIMEID_STATE_DIR", folder.resolve("state").toString());
    run.environment().put("RIMEID_NODE", "12");
    assertEquals(
        "12", Jvm.finish(run.directory(folder.toFile()).redirectErrorStream(true).start()));
  }

  @Test
  void copiesInTwoClassLoadersShareTheHostsState() throws Exception {
    var urls = new ArrayList<URL>();
    for (Path jar : jars(DIST)) {
      urls.add(jar.toUri().toURL());
    }
    // Never closed, as its shutdown hook still needs it.
    var loader = new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    Method nextId = loader.loadClass("rimeid.Rimeid").getMethod("nextId");
    assertNotEquals(Rimeid.class, nextId.getDeclaringClass());
    Generator ours = Generator.builder().build();
    long[] ids = new long[20_000];
    for (int i = 0; i < ids.length; i++) {
      ids[i] = i % 2 == 0 ? (long) nextId.invoke(null) : ours.nextId();
    }
    Support.assertRising(ids);
  }
}
