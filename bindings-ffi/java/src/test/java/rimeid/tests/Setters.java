package rimeid.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.fail;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import rimeid.Generator;
import rimeid.HybridGenerator;
import rimeid.OnClockBack;

/** Holds the builders to the table of options. {@link OptionsTest} shows what the options do. */
final class Setters {
  private Setters() {}

  /** Its setter has its name, less any unit, and hands the core that name and value alone. */
  static void check(Row row) throws ReflectiveOperationException {
    String name = row.text("name");
    String setter =
        Pattern.compile("_(.)")
            .matcher(name.replaceFirst("_ms$", ""))
            .replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT));
    Object[] arguments = arguments(row);
    // Hybrid IDs have a layout of their own kind, and no epoch.
    for (Object builder :
        List.of("layout", "epoch_ms").contains(name)
            ? List.of(Generator.builder())
            : List.of(Generator.builder(), HybridGenerator.builder())) {
      call(builder, setter, arguments);
      assertEquals(List.of(name + "=" + row.text("sample")), told(builder));
    }
  }

  private static Object[] arguments(Row row) {
    String sample = row.text("sample");
    return switch (row.text("type")) {
      case "node", "number" -> new Object[] {row.number("sample")};
      case "switch" -> new Object[] {row.flag("sample")};
      case "milliseconds" -> new Object[] {Duration.ofMillis(row.number("sample"))};
      case "time" -> new Object[] {row.time("sample")};
      case "policy" -> new Object[] {OnClockBack.valueOf(sample.toUpperCase(Locale.ROOT))};
      case "folder" -> new Object[] {Path.of(sample)};
      case "range" -> Arrays.stream(sample.split("-")).map(Long::valueOf).toArray();
      default -> new Object[] {sample};
    };
  }

  private static void call(Object builder, String name, Object[] arguments)
      throws ReflectiveOperationException {
    for (Method method : builder.getClass().getMethods()) {
      if (method.getName().equals(name)) {
        try {
          method.invoke(builder, arguments);
          return;
        } catch (IllegalArgumentException anotherOverload) {
          continue;
        }
      }
    }
    fail(builder.getClass().getName() + " has no " + name + Arrays.toString(arguments));
  }

  private static List<String> told(Object builder) throws ReflectiveOperationException {
    Object settings = field(builder, builder.getClass().getSuperclass(), "settings");
    return ((List<?>) field(settings, settings.getClass(), "list"))
        .stream()
            .map(it -> it.toString().replaceAll("\\w+\\[name=(.*), value=(.*)]", "$1=$2"))
            .map(it -> it.toLowerCase(Locale.ROOT))
            .toList();
  }

  private static Object field(Object owner, Class<?> type, String name)
      throws ReflectiveOperationException {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }
}
