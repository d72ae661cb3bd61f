package rimeid.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.function.Executable;

final class Support {
  /** Long enough for a loaded machine. */
  static final Duration PATIENCE = Duration.ofSeconds(90);

  static final Path REPOSITORY = Path.of(System.getProperty("repository", "")).normalize();

  private Support() {}

  static <T extends Throwable> T assertFails(Class<T> type, String message, Executable action) {
    T error = assertThrows(type, action);
    assertTrue(error.getMessage().contains(message), error.getMessage());
    return error;
  }

  static void assertRising(long[] ids) {
    for (int i = 1; i < ids.length; i++) {
      if (Long.compareUnsigned(ids[i - 1], ids[i]) >= 0) {
        fail("ID " + i + " is " + ids[i] + ", after " + ids[i - 1]);
      }
    }
  }

  static void assertDistinct(int count, List<long[]> runs) {
    long[] all = runs.stream().flatMapToLong(Arrays::stream).sorted().toArray();
    assertEquals(count, all.length);
    assertRising(all);
  }

  static <T> List<T> inThreads(int count, Callable<T> task) throws Exception {
    var pool = Executors.newFixedThreadPool(count);
    try {
      var results = new ArrayList<T>();
      for (var future : pool.invokeAll(Collections.nCopies(count, task))) {
        results.add(future.get());
      }
      return results;
    } finally {
      pool.shutdownNow();
    }
  }

  /** Their names, native ones too. */
  static Stream<String> threadsOf(String process) throws IOException {
    var names = new ArrayList<String>();
    try (var tasks = Files.list(Path.of("/proc", process, "task"))) {
      for (Path task : tasks.toList()) {
        try {
          names.add(Files.readString(task.resolve("comm")));
        } catch (IOException ended) {
          // It is no thread any more.
        }
      }
    }
    return names.stream();
  }

  static boolean isOurThread(String name) {
    return Stream.of("rimeid", "Cleaner-", "HttpClient-").anyMatch(name::startsWith);
  }

  static void await(String what, Callable<Boolean> condition) throws Exception {
    long start = System.nanoTime();
    while (!condition.call()) {
      assertTrue(System.nanoTime() - start < PATIENCE.toNanos(), "gave up waiting for " + what);
      Thread.sleep(10);
    }
  }
}
