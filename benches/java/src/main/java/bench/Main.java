package bench;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.MultisetStatistics;
import rimeid.Generator;

/**
 * rimeid beside other Java generators. Prints one JSON line a measurement; see benches/report. The
 * arguments name the cases to run, and none is all.
 */
public final class Main {
  private static final int ROUNDS = 2;

  private Main() {}

  public static void main(String[] arguments) throws Exception {
    Predicate<String> wanted = name -> arguments.length == 0 || List.of(arguments).contains(name);
    for (String measured :
        Subject.ALL.stream().map(Subject::measured).distinct().filter(wanted).toList()) {
      compare(Subject.ALL.stream().filter(subject -> subject.measured().equals(measured)).toList());
    }
    if (wanted.test("import")) {
      firstId("rimeid");
      firstId("hutool-core");
    }
    if (wanted.test("sustained")) {
      sustained();
    }
  }

  /** Takes the subjects in turn, so that a slow spell of the machine falls on all of them. */
  private static void compare(List<Subject> subjects) throws RunnerException {
    var samples = subjects.stream().map(subject -> new MultisetStatistics()).toList();
    for (int turn = 0; turn < ROUNDS * subjects.size(); turn++) {
      int at = turn % subjects.size();
      var options =
          new OptionsBuilder()
              .include(Bursts.class.getName())
              .param("subject", String.valueOf(Subject.ALL.indexOf(subjects.get(at))))
              .verbosity(VerboseMode.SILENT)
              .shouldFailOnError(true);
      new Runner(options.build())
          .runSingle()
          .getPrimaryResult()
          .getStatistics()
          .getRawData()
          .forEachRemaining(sample -> samples.get(at).addValue(sample.getKey(), sample.getValue()));
    }
    for (int at = 0; at < subjects.size(); at++) {
      Subject subject = subjects.get(at);
      report(
          subject.measured(), subject.name(), "ns", samples.get(at).getPercentile(50) / Burst.SIZE);
    }
  }

  private static void firstId(String name) throws IOException {
    var jvm =
        new ProcessBuilder(
                System.getProperty("java.home") + "/bin/java",
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                FirstId.class.getName(),
                name)
            .redirectError(Redirect.INHERIT);
    long[] samples = new long[3];
    for (int i = 0; i < samples.length; i++) {
      Process child = jvm.start();
      samples[i] = Long.parseLong(child.inputReader().readLine().split(" ")[0]);
      child.onExit().join();
    }
    Arrays.sort(samples);
    report("import", name, "ns", samples[samples.length / 2]);
  }

  private static void sustained() {
    final int cap = 4_096_000;
    Generator generator = Subject.ours();
    drawRising(generator, cap);
    long start = System.nanoTime();
    drawRising(generator, 3 * cap);
    report("sustained", "rimeid", "per_second", 3e9 * cap / (System.nanoTime() - start));
  }

  private static void drawRising(Generator generator, int count) {
    long last = 0;
    for (int i = 0; i < count; i++) {
      long id = generator.nextId();
      if (id <= last) {
        throw new IllegalStateException("an ID did not rise");
      }
      last = id;
    }
  }

  private static void report(String measured, String subject, String unit, double value) {
    System.out.printf(
        Locale.ROOT,
        "{\"language\":\"java%d\",\"case\":\"%s\",\"subject\":\"%s\",\"%s\":%.2f}%n",
        Runtime.version().feature(),
        measured,
        subject,
        unit,
        value);
  }
}
