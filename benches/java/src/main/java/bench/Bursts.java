package bench;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Times the bursts of one subject, in a JVM that runs no other. */
@State(Scope.Thread)
@BenchmarkMode(Mode.SampleTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 1, time = 800, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 1, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
    value = 1,
    jvmArgsAppend = {
      "-Xms256m",
      "-Xmx256m",
      "-XX:+AlwaysPreTouch",
      "-Dslf4j.internal.verbosity=ERROR"
    })
public class Bursts {
  /** Its place in {@link Subject#ALL}. */
  @Param("0")
  public int subject;

  private Burst burst;

  @Setup(Level.Trial)
  public void build() {
    burst = Subject.ALL.get(subject).build().get();
  }

  /** Keeps two bursts out of one tick. It spins, since a sleep would leave the caches cold. */
  @Setup(Level.Invocation)
  public void pause() {
    long start = System.nanoTime();
    while (System.nanoTime() - start < 1_000_000) {
      Thread.onSpinWait();
    }
  }

  @Benchmark
  public void run() {
    burst.action().run();
  }

  @TearDown(Level.Iteration)
  public void check() {
    if (burst.distinct().getAsLong() != Burst.SIZE) {
      throw new IllegalStateException(Subject.ALL.get(subject).name() + " repeated an ID");
    }
  }
}
