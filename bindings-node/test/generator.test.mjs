import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { inspect } from "node:util";
import { assertRising, builds } from "./support/package.mjs";

for (const [name, rimeid] of builds()) {
  const { Generator, Layout } = rimeid;

  describe(`Generator, ${name}`, () => {
    test("every kind of draw continues one rising run", async () => {
      const generator = new Generator({ node: 1 });
      const [first, second] = generator;
      assertRising([
        first,
        second,
        generator.nextId(),
        BigInt(generator.nextIdString()),
        await generator.nextIdAsync(),
        ...generator.nextIds(10_000),
        ...generator.fill(new BigInt64Array(5000)),
        ...(await generator.nextIdsAsync(10_000)),
        (await Generator.connect({ node: 1 })).nextId(),
      ]);
    });

    test("an ID carries the node and the time of its call", () => {
      const generator = new Generator({ datacenter: 3, worker: 4, layout: "twitter" });
      const [before, id, after] = [Date.now(), generator.nextId(), Date.now()];
      const parts = generator.parse(id);
      assert.deepEqual([parts.node, parts.datacenter, parts.worker], [100, 3, 4]);
      assert.ok(before <= parts.timestampMs && parts.timestampMs <= after);
      assert.deepEqual([generator.node, generator.layout.name], [100, "twitter"]);
    });

    test("a generator for each ID repeats none, in either scope", () => {
      for (const options of [{ node: 2 }, { node: 3, shared: false }]) {
        assertRising(Array.from({ length: 10_000 }, () => new Generator(options).nextId()));
      }
    });

    test("fill writes within a view, and nowhere else", () => {
      for (const Buffer of [ArrayBuffer, SharedArrayBuffer]) {
        const whole = new BigUint64Array(new Buffer(80));
        const view = new BigInt64Array(whole.buffer, 16, 5);
        assert.equal(new Generator({ node: 1 }).fill(view), view);
        assert.equal([...whole].map((id) => (id ? "x" : ".")).join(""), "..xxxxx...");
      }
    });

    test("fill refuses an array that would lose bits, and leaves a detached one empty", () => {
      const generator = new Generator({ node: 1 });
      const forged = { [Symbol.toStringTag]: "BigUint64Array", length: 1 };
      for (const wrong of [new Float64Array(1), new Uint8Array(8), [0n], forged, undefined]) {
        assert.throws(() => generator.fill(wrong), { code: "INVALID_ARGUMENT" });
      }
      const detached = new BigUint64Array(4);
      structuredClone(detached, { transfer: [detached.buffer] });
      assert.equal(generator.fill(detached).length, 0);
    });

    test("fill refuses a signed array for IDs that use bit 63", () => {
      const layout = { timeBits: 41, nodeBits: 11, epochMs: 0 };
      const generator = new Generator({ node: 1, layout });
      assert.throws(() => generator.fill(new BigInt64Array(2)), { code: "INVALID_ARGUMENT" });
      assert.ok(generator.fill(new BigUint64Array(2))[0] >= 2n ** 63n);
    });

    test("a batch has 0 to 10,000,000 IDs", async () => {
      const generator = new Generator({ node: 1 });
      assert.equal(generator.nextIds(0).length, 0);
      assert.equal((await generator.nextIdsAsync(0)).length, 0);
      const refusal = { code: "INVALID_ARGUMENT", message: /0 to 10000000/ };
      for (const count of [-1, 1.5, 10_000_001, 2 ** 32 + 1, Number.NaN, null, undefined]) {
        assert.throws(() => generator.nextIds(count), refusal);
        await assert.rejects(generator.nextIdsAsync(count), refusal);
      }
    });

    test("an async batch leaves the event loop free, and a close stops it", async () => {
      // At two IDs a tick this would take hours, so only the timer can end it.
      const generator = new Generator({ node: 4, layout: { sequenceBits: 1 } });
      const batch = generator.nextIdsAsync(10_000_000);
      setTimeout(() => generator.close(), 20);
      await assert.rejects(batch, rimeid.ClosedError);
    });

    test("async batches and single draws at once share no ID", async () => {
      const generator = new Generator({ node: 1 });
      const batches = [1, 2, 3].map(() => generator.nextIdsAsync(20_000));
      const singles = Array.from({ length: 20_000 }, () => generator.nextId());
      const all = [singles, ...(await Promise.all(batches))].flatMap((ids) => [...ids]);
      assert.equal(new Set(all).size, 80_000);
    });

    test("tryNextId says when to come back", () => {
      const generator = new Generator({ node: 5, layout: { sequenceBits: 1, tickMs: 100 } });
      assert.throws(
        () => Array.from({ length: 1000 }, () => generator.tryNextId()),
        (error) => {
          assert.ok(error instanceof rimeid.SequenceExhaustedError && error instanceof Error);
          assert.ok(error.retryable && error.retryAfterMs > 0);
          const { message, retryAfterMs } = error;
          assert.deepEqual(JSON.parse(JSON.stringify(error)), {
            name: "SequenceExhaustedError",
            code: "SEQUENCE_EXHAUSTED",
            ...{ message, retryable: true, retryAfterMs },
          });
          return true;
        },
      );
    });

    test("a closed generator refuses every draw, and others go on", async () => {
      const [generator, other] = [new Generator({ node: 1 }), new Generator({ node: 1 })];
      generator[Symbol.dispose]();
      generator.close();
      for (const draw of ["nextId", "nextIdString", "tryNextId", "nextIds"]) {
        assert.throws(() => generator[draw](1), { code: "CLOSED" });
      }
      await assert.rejects(generator.nextIdsAsync(1), { code: "CLOSED" });
      assert.equal(generator.status().healthy, false);
      assert.equal(generator.parse(other.nextId()).node, 1);
    });

    test("status counts, and is JSON", () => {
      const generator = new Generator({ node: 6 });
      assert.equal(generator.status().lastId, null);
      const lastId = generator.nextIds(3)[2];
      const status = generator.status();
      assert.equal(status.lastId, lastId);
      assert.deepEqual(JSON.parse(JSON.stringify(status)), {
        scope: name === "addon" ? "host" : "process",
        ...{ node: 6, healthy: true, lastId: String(lastId), leaseExpiresAt: null },
        ...{ clockGapMs: status.clockGapMs, fullTicks: status.fullTicks },
        ...{ ids: 3, clockRegressions: 0, errors: 0, possibleDuplicates: 0 },
      });
    });

    test("a node is refused, never masked or cut", async () => {
      const refusal = { name: "InvalidConfigError", message: /0 to 1023/ };
      const wrong = [-1, 1024, 2 ** 32 + 1, 2n ** 64n + 1n, 1n << 200n, 1.5, Number.NaN, true, [7]];
      for (const node of [...wrong, {}, Symbol(), () => 7]) {
        assert.throws(() => new Generator({ node }), refusal, inspect(node));
      }
      await assert.rejects(Generator.connect({ node: 1024 }), refusal);
    });

    test("a node is read however the object holds it", () => {
      class Settings {
        get node() {
          return 7;
        }
      }
      const hidden = Object.defineProperty({}, "node", { value: 7 });
      const bare = Object.assign(Object.create(null), { node: 7, worker: undefined });
      const inherited = Object.create({ node: 7 });
      for (const options of [
        { node: 7n },
        { node: " 7" },
        inherited,
        bare,
        new Settings(),
        hidden,
      ]) {
        assert.equal(new Generator(options).node, 7, inspect(options));
      }
    });

    test("options that are no object, or that hold themselves, are refused", () => {
      const cycle = { node: 1 };
      cycle.layout = { preset: cycle };
      for (const options of [7, "7", null, [7], new Map([["node", 7]]), cycle]) {
        assert.throws(() => new Generator(options), { code: "INVALID_CONFIG" }, inspect(options));
      }
    });

    test("text in an option can't pass for another option", () => {
      const layout = '😀\ud800"5:snode2:i9\n';
      assert.throws(() => new Generator({ layout, node: 1 }), /unknown layout/);
    });

    test("an epoch is a Date, milliseconds or text with a zone", () => {
      const epochMs = Date.UTC(2020, 0, 1);
      for (const given of [new Date(epochMs), epochMs, "2020-01-01T01:00:00+01:00"]) {
        assert.equal(new Generator({ node: 1, epochMs: given }).layout.epochMs, epochMs);
      }
      const future = Date.now() + 1e9;
      for (const given of [epochMs / 1000, epochMs * 1000, future, new Date(Number.NaN)]) {
        assert.throws(() => new Generator({ node: 1, epochMs: given }), { code: "INVALID_CONFIG" });
      }
    });

    test("a layout survives JSON and a structured clone", () => {
      const layout = new Layout("sonyflake", { nodeBits: 12 });
      for (const copy of [JSON.parse(JSON.stringify(layout)), structuredClone(layout), layout]) {
        assert.deepEqual(new Generator({ node: 1, layout: copy }).layout, layout);
      }
    });

    test("spread fills every shard, also with IDs that are far apart", async () => {
      const generator = new Generator({ node: 7, spread: true });
      const shards = new Set();
      for (let draw = 0; draw < 400; draw++) {
        const id = generator.nextId();
        if (draw % 2 === 0) shards.add(id % 8n);
        await new Promise((resolve) => setTimeout(resolve, 2));
      }
      assert.equal(shards.size, 8);
    });
  });
}
