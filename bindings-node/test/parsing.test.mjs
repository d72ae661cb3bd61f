import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { inspect } from "node:util";
import { builds, conformance, seeded } from "./support/package.mjs";

const DISCORD = 175928847299117063n;
const ENCODINGS = [...new Set(conformance.encodings.map((row) => row.encoding))];

for (const [name, rimeid] of builds()) {
  const { compare, decode, encode, Layout, parse } = rimeid;

  describe(`parsing, ${name}`, () => {
    test("pasted text reads as the clean ID, in every parse", () => {
      const generator = new rimeid.Generator({ node: 1 });
      for (const text of [` ${DISCORD}\r\n`, `\ufeff${DISCORD}`, `\u00a0${DISCORD}\u00a0`]) {
        for (const parts of [parse(text), parse(text, "Discord"), generator.parse(text)]) {
          assert.equal(parts.id, DISCORD);
        }
        assert.equal(compare(text, DISCORD), 0);
      }
    });

    test("a Number is an ID only while it is exact", () => {
      assert.equal(parse(Number.MAX_SAFE_INTEGER, "js53").id, 2n ** 53n - 1n);
      for (const rounded of [2 ** 53, Number(DISCORD), 1.5, "1.75929E+17"]) {
        for (const read of [parse, encode, (id) => compare(id, 1n)]) {
          assert.throws(() => read(rounded), { code: "INVALID_ID", message: /already rounded/ });
        }
      }
    });

    test("what is no ID is refused, and never wrapped", () => {
      const numbers = [-1, -1n, 2n ** 64n, 2n ** 64n + DISCORD, 1n << 100_000n, Number.NaN];
      const others = ["", "9".repeat(1 << 20), `${"0".repeat(262)}é1`, null, undefined, true, {}];
      for (const value of [...numbers, ...others, [1], new Date(), Symbol()]) {
        assert.throws(() => parse(value, "discord"), rimeid.InvalidIdError);
        assert.throws(() => encode(value), rimeid.InvalidIdError);
        assert.equal(new Layout("discord").isValid(value, { relaxed: true }), false);
      }
      assert.throws(() => parse("é".repeat(1 << 20)), /the limit is 256 bytes/);
      assert.throws(() => decode(7), rimeid.InvalidIdError);
      assert.throws(() => encode(7n, "base64"), rimeid.InvalidArgumentError);
    });

    test("parts have a Date, an age, and a form for logs", () => {
      const parts = parse(DISCORD, "discord");
      assert.deepEqual(parts.timestamp, new Date("2016-04-30T11:18:25.796Z"));
      assert.deepEqual([parts.isExpired(1000), parts.isExpired(1e13)], [true, false]);
      assert.throws(() => parts.isExpired(-1), { code: "INVALID_ARGUMENT" });
      assert.match(inspect(parts), /175928847299117063n.*2016-04-30T11:18:25.796Z/s);
    });

    test("compare orders mixed bigints, text and numbers by value", () => {
      assert.deepEqual(["100", 9n, "20", DISCORD, 3].sort(compare), [3, 9n, "20", "100", DISCORD]);
    });

    test("random fields compose and parse back, in every layout", () => {
      const random = seeded(1);
      for (const row of conformance.layouts) {
        const layout = new Layout(row.layout);
        for (let round = 0; round < 100; round++) {
          const widths = [layout.timeBits, layout.nodeBits, layout.sequenceBits];
          const [tick, node, sequence] = widths.map((bits) => Number(random(bits)));
          const time = layout.epochMs + tick * layout.tickMs;
          const id = layout.compose(new Date(time), node, sequence);
          const parts = layout.parse(round % 2 ? id : String(id));
          assert.deepEqual([parts.timestampMs, parts.node, parts.sequence], [time, node, sequence]);
          const [low, high] = layout.bounds(time, time);
          assert.ok(low <= id && id <= high);
        }
      }
    });

    test("random IDs survive every encoding, and agree with JavaScript's own", () => {
      const random = seeded(2);
      for (let round = 0; round < 2000; round++) {
        const id = random(1 + (round % 64));
        for (const encoding of ENCODINGS) assert.equal(decode(encode(id, encoding), encoding), id);
        assert.equal(encode(id), String(id));
        assert.equal(encode(id, "hex"), id.toString(16).padStart(16, "0"));
      }
    });

    test("random text gives a value or INVALID_ID, in every parser", () => {
      const random = seeded(3);
      const pieces = [...'0199aZ_-:"\\ \0é😀\ufeff', "\ud800", "0VBFDQz4", "12345678"];
      const hybrid = new rimeid.HybridLayout();
      const parsers = [parse, rimeid.parseText, rimeid.parseUuid, (text) => hybrid.parse(text)];
      for (let round = 0; round < 1000; round++) {
        const piece = () => pieces[Number(random(16)) % pieces.length];
        const text = Array.from({ length: Number(random(1 + (round % 8))) }, piece).join("");
        for (const read of parsers) {
          try {
            read(text);
          } catch (error) {
            assert.equal(error.code, "INVALID_ID", `${inspect(text)}: ${error}`);
          }
        }
      }
    });
  });
}
