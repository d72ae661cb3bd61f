package rimeid.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.junit.jupiter.api.function.ThrowingConsumer;
import rimeid.*;

/** The conformance sections on text IDs. Those on profiles come first in the file. */
final class TextRows {
  private TextRows() {}

  static void addTo(Map<String, ThrowingConsumer<Row>> checks) {
    checks.put("profiles", row -> checkProfile(row, Profile.of(row.text("name"))));
    checks.put("custom_profiles", row -> checkProfile(row, register(row)));
    checks.put("bad_profiles", row -> row.refuses(() -> register(row)));
    checks.put("text_ids", TextRows::checkId);
    checks.put(
        "pasted_text_ids",
        row -> assertEquals(row.text("id"), Rimeid.parseText(row.text("text")).id()));
    checks.put(
        "bad_text_ids",
        row -> {
          row.refuses(() -> Rimeid.parseText(row.text("text")));
          assertEquals(Optional.empty(), Profile.detect(row.text("text")));
          assertFalse(Rimeid.isValidText(row.text("text")));
        });
    checks.put(
        "text_validity",
        row ->
            assertEquals(
                row.flag("valid"), Rimeid.isValidText(row.text("text"), row.text("prefix"))));
    checks.put(
        "text_comparisons",
        row -> assertEquals(row.number("order"), Rimeid.compareText(row.text("a"), row.text("b"))));
    checks.put(
        "text_bounds",
        row ->
            assertEquals(
                new TextBounds(row.text("low"), row.text("high")),
                Profile.of(row.text("profile"))
                    .bounds(row.time("start_ms"), row.time("end_ms"), row.text("prefix"))));
    checks.put(
        "bad_prefixes",
        row -> {
          TextGenerator generator = TextGenerator.builder().build();
          row.refuses(() -> generator.nextId(row.text("prefix")));
          row.refuses(() -> generator.nextIds(1, row.text("prefix")));
        });
    checks.put(
        "text_options",
        row -> {
          TextGenerator generator = generator(row);
          TextParts parts = Rimeid.parseText(generator.nextId("usr"));
          assertEquals(row.text("profile"), parts.profile().name());
          assertEquals(
              Objects.requireNonNullElse(row.text("node"), generator.node()), parts.node());
        });
    checks.put("bad_text_options", row -> row.refuses(() -> generator(row)));
  }

  private static Profile register(Row row) {
    return Profile.register(row.text("name"), (int) row.number("random_length"));
  }

  private static TextGenerator generator(Row row) {
    TextGenerator.Builder builder = TextGenerator.builder();
    row.table("options").forEach(builder::option);
    return row.inItsEnvironment(builder::build);
  }

  private static void checkProfile(Row row, Profile profile) {
    assertEquals(row.text("name"), profile.name());
    assertEquals(row.number("length"), profile.length());
    assertEquals(row.number("random_length"), profile.randomLength());
    assertEquals(Double.parseDouble(row.text("entropy_bits")), profile.entropyBits());
    assertTrue(Profile.all().contains(profile));
  }

  private static void checkId(Row row) {
    Profile profile = Profile.of(row.text("profile"));
    TextParts parts = Rimeid.parseText(row.text("id"));
    assertEquals(
        new TextParts(
            row.text("id"),
            Optional.ofNullable(row.text("prefix")),
            profile,
            row.number("timestamp_ms"),
            row.text("node"),
            row.text("random")),
        parts);
    assertEquals(Instant.parse(row.text("timestamp")), parts.timestamp());
    assertEquals(Double.parseDouble(row.text("entropy_bits")), parts.profile().entropyBits());
    assertEquals(Optional.of(profile), Profile.detect(row.text("id")));
  }
}
