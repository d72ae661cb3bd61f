package rimeid.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.*;
import static rimeid.tests.Support.*;

import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.*;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rimeid.*;
import rimeid.RimeidException.*;

/** Text IDs, hybrid IDs, UUIDs, masks and counters. */
class KindsTest {
  private static final byte[] KEY = "correct horse battery staple".getBytes(UTF_8);

  @TempDir Path folder;

  private static <T> List<List<T>> drawDistinctInThreads(IdGenerator<T> generator)
      throws Exception {
    List<List<T>> runs =
        inThreads(4, () -> Stream.generate(generator::nextId).limit(20_000).toList());
    assertEquals(80_000, runs.stream().flatMap(List::stream).distinct().count());
    return runs;
  }

  private static void assertSorted(List<String> ids) {
    assertEquals(ids.stream().sorted().distinct().toList(), ids);
  }

  @Test
  void textIdsRiseInEveryThread() throws Exception {
    TextGenerator generator = TextGenerator.builder().build();
    drawDistinctInThreads(generator).forEach(KindsTest::assertSorted);
    drawDistinctInThreads(() -> generator.nextId("usr")).forEach(KindsTest::assertSorted);
  }

  @Test
  void textIdsHaveTheirPrefixProfileAndNode() {
    for (Profile profile :
        List.of(
            Profile.COMPACT,
            Profile.STANDARD,
            Profile.EXTENDED,
            Profile.register("longest", 128))) {
      TextGenerator generator = TextGenerator.builder().profile(profile).node("z9").build();
      assertEquals(profile, generator.profile());
      for (String prefix : Arrays.asList(null, "a", "abcdefg8")) {
        for (String id : List.of(generator.nextId(prefix), generator.nextIds(1, prefix).get(0))) {
          TextParts parts = Rimeid.parseText(id);
          assertEquals(
              List.of(id, Optional.ofNullable(prefix), profile, "z9"),
              List.of(parts.id(), parts.prefix(), parts.profile(), parts.node()));
          assertFalse(parts.isExpired(Duration.ofHours(1)));
        }
      }
    }
  }

  @Test
  void aBatchOfTextIdsRisesWithinItsBounds() {
    TextGenerator generator = TextGenerator.builder().build();
    Instant start = Instant.now();
    List<String> ids = generator.nextIds(10_000);
    TextBounds bounds = generator.profile().bounds(start, Instant.now().plusSeconds(1));
    assertEquals(10_000, ids.size());
    assertSorted(ids);
    assertSorted(List.of(bounds.low(), ids.get(0), ids.get(9_999), bounds.high()));
    assertThrows(InvalidArgument.class, () -> generator.nextIds(-1));
    assertThrows(InvalidArgument.class, () -> generator.nextIds(10_000_001));
  }

  @Test
  void hybridIdsAreDistinctWithNoRandomBitsToHelp() throws Exception {
    HybridLayout plain = HybridLayout.builder().entropyBits(0).randomBits(0).build();
    HybridGenerator generator =
        HybridGenerator.builder().stateDir(folder).node(3).layout(plain).build();
    assertEquals(plain, generator.layout());
    drawDistinctInThreads(generator);
    List<HybridId> batch = generator.nextIds(10_000);
    assertEquals(List.copyOf(new TreeSet<>(batch)), batch);
    assertEquals(3, generator.parse(batch.get(9_999)).node());
    assertEquals(Optional.of(batch.get(9_999)), generator.status().lastId());
    assertEquals(90_000, generator.status().ids());
    assertThrows(InvalidArgument.class, () -> generator.nextIds(-1));
  }

  @Test
  void aHybridGeneratorRefusesAFullTickAndDrawsAfterClose() {
    HybridGenerator generator =
        HybridGenerator.builder()
            .stateDir(folder)
            .nodeFrom("random")
            .monotonic(true)
            .layout(HybridLayout.builder().sequenceBits(1).build())
            .build();
    assertFalse(generator.parse(generator.nextIdString()).isExpired(Duration.ofHours(1)));
    assertThrows(
        SequenceExhausted.class,
        () -> Stream.generate(generator::tryNextId).limit(10_000).toList());
    generator.close();
    generator.close();
    assertThrows(Closed.class, generator::nextId);
    assertThrows(Closed.class, generator::tryNextId);
    assertThrows(Closed.class, () -> generator.nextIds(1));
  }

  @Test
  void aHybridIdIsAnUnsignedNumber() {
    var random = new Random(4);
    for (int i = 0; i < 2000; i++) {
      BigInteger a = new BigInteger(random.nextBoolean() ? 128 : 64, random);
      BigInteger b = new BigInteger(random.nextBoolean() ? 128 : 64, random);
      assertEquals(a, HybridId.of(a).toBigInteger());
      assertEquals(HybridId.of(a), HybridId.of(a.toString()));
      assertEquals(a.compareTo(b), Integer.signum(HybridId.of(a).compareTo(HybridId.of(b))));
    }
    assertThrows(InvalidId.class, () -> HybridId.of(BigInteger.ONE.negate()));
    assertFails(InvalidId.class, "128 bits", () -> HybridId.of(BigInteger.ONE.shiftLeft(128)));
  }

  @Test
  void uuid7RisesAndHoldsTheTime() throws Exception {
    drawDistinctInThreads(Rimeid::uuid7)
        .forEach(run -> assertSorted(run.stream().map(UUID::toString).toList()));
    long before = System.currentTimeMillis();
    UUID id = Rimeid.uuid7();
    long made = Rimeid.parseUuid(id).timestamp().orElseThrow().toEpochMilli();
    assertTrue(before <= made && made <= System.currentTimeMillis());
    assertEquals(List.of(7, 2), List.of(id.version(), id.variant()));
  }

  @Test
  void uuid4IsRandom() throws Exception {
    for (UUID id : drawDistinctInThreads(Rimeid::uuid4).get(0)) {
      assertEquals(List.of(4, 2), List.of(id.version(), id.variant()));
    }
  }

  @Test
  void aMaskShufflesItsLayoutAndShowsNoKey() {
    Mask mask = Mask.of(KEY);
    assertEquals(2355836729620526608L, mask.mask(0));
    new Random(5)
        .longs(5000, 0, Long.MAX_VALUE)
        .forEach(
            id -> {
              assertTrue(mask.mask(id) >= 0);
              assertEquals(id, mask.unmask(mask.mask(id)));
            });
    var builder = HybridGenerator.builder().maskKey(KEY);
    assertFalse((mask + " " + builder + builder.build()).contains("horse"));
    assertFalse(
        assertThrows(InvalidConfig.class, () -> Mask.of("horse".getBytes(UTF_8)))
            .getMessage()
            .contains("horse"));
  }

  @Test
  void aKeyCanBeWipedOnceItIsGiven() {
    byte[] key = KEY.clone();
    var builder = HybridGenerator.builder().node(77).maskKey(key);
    Arrays.fill(key, (byte) 0);
    HybridId id = HybridMask.of(KEY, HybridLayout.DEFAULT).unmask(builder.build().nextId());
    assertEquals(77, HybridLayout.DEFAULT.parse(id).node());
  }

  @Test
  void aCounterSkipsNothingBetweenThreads() throws Exception {
    Counter counter = Counter.builder().start(0).build();
    assertDistinct(
        80_000, inThreads(4, () -> LongStream.generate(counter::nextId).limit(20_000).toArray()));
    assertEquals(80_000, counter.nextId());
  }

  @Test
  void aNamedCounterGoesOn() {
    Counter.Builder builder = Counter.builder().name("invoices").start(10).stateDir(folder);
    assertEquals(10, builder.build().nextId());
    assertEquals(11, builder.build().nextId());
    assertEquals(1, Counter.builder().name("invoices").build().nextId());
  }
}
