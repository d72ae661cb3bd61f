package rimeid.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.function.Executable;

final class Support {
  /** Long enough for a loaded machine. */
  static final Duration PATIENCE = Duration.ofSeconds(90);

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

  static void await(String what, Callable<Boolean> condition) throws Exception {
    long start = System.nanoTime();
    while (!condition.call()) {
      assertTrue(System.nanoTime() - start < PATIENCE.toNanos(), "gave up waiting for " + what);
      Thread.sleep(10);
    }
  }
}
