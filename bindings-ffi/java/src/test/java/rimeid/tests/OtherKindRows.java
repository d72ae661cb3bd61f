package rimeid.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigInteger;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.function.ThrowingConsumer;
import rimeid.*;

/** The conformance sections on hybrid IDs, masks, UUIDs and counters. */
final class OtherKindRows {
  private OtherKindRows() {}

  static void addTo(Map<String, ThrowingConsumer<Row>> checks) {
    checks.put("hybrid_ids", OtherKindRows::checkHybridId);
    checks.put(
        "bad_hybrid_ids",
        row -> {
          row.refuses(() -> widths(row).parse(row.text("text")));
          row.refuses(() -> widths(row).decode(row.text("text"), Encoding.DECIMAL));
        });
    checks.put(
        "hybrid_validity",
        row -> {
          assertEquals(row.flag("valid"), HybridLayout.DEFAULT.isValid(hybridId(row, "text")));
          assertEquals(
              row.flag("valid_relaxed"),
              HybridLayout.DEFAULT.isValidRelaxed(hybridId(row, "text")));
        });
    checks.put("hybrid_options", OtherKindRows::checkHybridOptions);
    checks.put("bad_hybrid_options", row -> row.refuses(() -> hybridGenerator(row)));
    checks.put(
        "masks",
        row -> {
          assertEquals(row.id("masked"), mask(row).mask(row.id("id")));
          assertEquals(row.id("id"), mask(row).unmask(row.id("masked")));
        });
    checks.put(
        "bad_masks",
        row -> {
          row.refuses(() -> mask(row).mask(row.id("id")));
          row.refuses(() -> mask(row).unmask(row.id("id")));
        });
    checks.put("hybrid_masks", OtherKindRows::checkHybridMask);
    checks.put("uuids", OtherKindRows::checkUuid);
    checks.put("bad_uuids", row -> row.refuses(() -> Rimeid.parseUuid(row.text("text"))));
    checks.put("counters", OtherKindRows::checkCounter);
    checks.put("bad_counters", row -> row.refuses(() -> counter(row)));
  }

  private static HybridLayout widths(Row row) {
    HybridLayout.Builder builder = HybridLayout.builder();
    row.table("widths")
        .forEach(
            (name, value) -> {
              int bits = Integer.parseInt(value);
              switch (name) {
                case "time_bits" -> builder.timeBits(bits);
                case "node_bits" -> builder.nodeBits(bits);
                case "entropy_bits" -> builder.entropyBits(bits);
                case "random_bits" -> builder.randomBits(bits);
                case "sequence_bits" -> builder.sequenceBits(bits);
                default -> throw new AssertionError(name);
              }
            });
    return builder.build();
  }

  private static HybridId hybridId(Row row, String key) {
    return HybridId.of(new BigInteger(row.text(key)));
  }

  private static HybridGenerator hybridGenerator(Row row) {
    HybridGenerator.Builder builder = HybridGenerator.builder();
    row.table("options").forEach(builder::option);
    return row.inItsEnvironment(builder::build);
  }

  private static Mask mask(Row row) {
    return Mask.of(row.text("key").getBytes(UTF_8), SnowflakeRows.layout(row));
  }

  private static Counter counter(Row row) {
    Counter.Builder builder = Counter.builder();
    row.table("options").forEach(builder::option);
    return builder.build();
  }

  private static void checkHybridId(Row row) {
    HybridLayout layout = widths(row);
    HybridId id = hybridId(row, "id");
    HybridParts parts = layout.parse(row.text("id"));
    assertEquals(
        new HybridParts(
            id,
            row.number("timestamp_ms"),
            row.number("node"),
            row.number("entropy"),
            row.number("random"),
            row.number("sequence")),
        parts);
    assertEquals(Instant.parse(row.text("timestamp")), parts.timestamp());
    assertEquals(row.text("id"), id.toString());
    assertEquals(Encoding.values().length, row.table("encodings").size());
    row.table("encodings")
        .forEach(
            (name, text) -> {
              assertEquals(text, layout.encode(id, Encoding.of(name)));
              assertEquals(id, layout.decode(text, Encoding.of(name)));
            });
  }

  private static void checkHybridOptions(Row row) {
    try (HybridGenerator generator = hybridGenerator(row)) {
      assertEquals(row.number("bits"), generator.layout().bits());
      long node = row.text("node") == null ? generator.node() : row.number("node");
      for (int i = 0; i < 100; i++) {
        HybridId id = generator.nextId();
        assertEquals(node, generator.parse(id).node());
        assertTrue(generator.isValid(id));
      }
    }
  }

  private static void checkHybridMask(Row row) {
    byte[] key = row.text("key").getBytes(UTF_8);
    HybridMask mask = HybridMask.of(key, widths(row));
    assertEquals(hybridId(row, "masked"), mask.mask(hybridId(row, "id")));
    assertEquals(hybridId(row, "id"), mask.unmask(hybridId(row, "masked")));
    try (var generator =
        HybridGenerator.builder().shared(false).layout(widths(row)).maskKey(key).build()) {
      HybridParts parts = generator.parse(row.text("masked"));
      assertEquals(hybridId(row, "masked"), parts.id());
      assertEquals(row.number("timestamp_ms"), parts.timestampMs());
      assertEquals(row.number("node"), parts.node());
    }
  }

  private static void checkUuid(Row row) {
    UUID id = UUID.fromString(row.text("id"));
    var timestamp =
        Optional.ofNullable(row.text("timestamp_ms")).map(ms -> row.time("timestamp_ms"));
    var expected = new UuidParts(id, (int) row.number("version"), timestamp);
    assertEquals(expected, Rimeid.parseUuid(row.text("text")));
    assertEquals(expected, Rimeid.parseUuid(id));
    assertEquals(
        row.text("integer"), new BigInteger(id.toString().replace("-", ""), 16).toString());
  }

  private static void checkCounter(Row row) {
    Counter counter = counter(row);
    row.json()
        .getAsJsonArray("ids")
        .forEach(id -> assertEquals(id.getAsString(), counter.nextIdString()));
    if (row.text("code") == null) {
      assertTrue(counter.nextId() > 0);
    } else {
      assertEquals(row.text("code"), assertThrows(RimeidException.class, counter::nextId).code());
    }
  }
}
