// The addon runs under faketime. WebAssembly reads `Date.now`, which a test replaces.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertRising, load, newFolder, seeded } from "./support/package.mjs";
import { calling, inProcess, start, until } from "./support/processes.mjs";

/** Runs a program whose clock is offset by whatever it writes to the file `$CLOCK`. */
function withSteps(program, input) {
  const file = join(newFolder(), "clock");
  writeFileSync(file, "+0");
  const env = { CLOCK: file, FAKETIME_TIMESTAMP_FILE: file, FAKETIME_NO_CACHE: "1" };
  const under = ["with-clock", "+0", "env", "-u", "FAKETIME"];
  return inProcess(program, { input, under, env: { ...env, RIMEID_STATE_DIR: newFolder() } });
}

/** Draws once under each offset, and gives the ID or the error. */
async function drawAtEach({ Generator }, { options, offsets }) {
  const generator = new Generator(options);
  const outcomes = [];
  for (const offset of offsets) {
    const { renameSync, writeFileSync } = require("node:fs");
    writeFileSync(`${process.env.CLOCK}.new`, offset);
    renameSync(`${process.env.CLOCK}.new`, process.env.CLOCK);
    await new Promise((resolve) => setTimeout(resolve, 5));
    try {
      const { id, timestampMs } = generator.parse(generator.nextId());
      outcomes.push({ id: String(id), isAhead: timestampMs > Date.now() });
    } catch (error) {
      outcomes.push(error);
    }
  }
  return outcomes;
}

test("after kill -9 and a restart with the clock set back, IDs still rise", async () => {
  const env = { RIMEID_STATE_DIR: newFolder(), RIMEID_MAX_DRIFT_MS: "600000" };
  const drawForever = ({ Generator }) => {
    for (const generator = new Generator(); ; ) {
      require("node:fs").writeSync(1, `${generator.nextIds(5000).at(-1)}\n`);
    }
  };
  const first = start(process.execPath, calling(drawForever), { env });
  await until(() => first.output.stdout.length > 200);
  first.kill("SIGKILL");
  const last = BigInt((await first.ended).stdout.split("\n").at(-2));

  const restart = (rimeid) => rimeid.nextIdString();
  const under = ["with-clock", "-300s"];
  assert.ok(BigInt(await inProcess(restart, { env, under })) > last);
  const withoutState = { RIMEID_STATE_DIR: newFolder() };
  assert.ok(BigInt(await inProcess(restart, { env: withoutState, under })) < last);
});

test("a step back is ridden out, waited for or refused, as the policy says", async () => {
  const under = (onClockBack, step) =>
    withSteps(drawAtEach, {
      options: { onClockBack, maxDriftMs: 60_000 },
      offsets: ["+0", step, "+0"],
    });
  const [continued, waited, refused] = await Promise.all([
    under("continue", "-50s"),
    under("wait", "-1s"),
    under("error", "-50s"),
  ]);
  assert.deepEqual([continued[1].isAhead, waited[1].isAhead], [true, false]);
  const [error] = refused.splice(1, 1);
  assert.ok(error.code === "CLOCK_REGRESSION" && error.retryable && error.retryAfterMs > 0);
  for (const run of [continued, waited, refused]) assertRising(run.map(({ id }) => BigInt(id)));
});

test("a step of 8 hours is an error, even for the policy that waits", async () => {
  const input = { options: { onClockBack: "wait" }, offsets: ["+0", "-8h"] };
  assert.equal((await withSteps(drawAtEach, input))[1].code, "CLOCK_REGRESSION");
});

test("after one reading 50 days ahead, the error names the way out", async () => {
  const [, error] = await withSteps(drawAtEach, { options: {}, offsets: ["+50d", "+0"] });
  assert.match(error.message, /rimeid doctor/);
});

test("a clock before the epoch or past the end is an error", async () => {
  const [early, late] = await withSteps(drawAtEach, { options: {}, offsets: ["-20y", "+70y"] });
  assert.deepEqual([early.code, late.code], ["CLOCK_REGRESSION", "TIME_EXHAUSTED"]);
});

test("the time zone changes nothing", async () => {
  const program = ({ Layout }) => new Layout({ epochMs: "2020-01-01T00:00:00Z" }).parse(0n);
  const { timestamp } = await inProcess(program, { env: { TZ: "Asia/Kathmandu" } });
  assert.equal(timestamp, "2020-01-01T00:00:00.000Z");
});

const wasm = load("rimeid/wasm");
const NOON = Date.UTC(2030, 0, 1, 12);

/** `mock.method` would record each of the millions of readings. */
function setClock(t, now) {
  const real = Date.now;
  Date.now = now;
  t.after(() => {
    Date.now = real;
  });
}

test("WebAssembly: IDs rise under random jitter, whatever fails between them", async (t) => {
  const warn = t.mock.method(console, "warn", () => {});
  let now = NOON;
  setClock(t, () => now++);
  const random = seeded(5);
  for (const [node, onClockBack] of ["continue", "wait", "error"].entries()) {
    const generator = new wasm.Generator({ node, onClockBack });
    const ids = [];
    for (let round = 0; round < 2000; round++) {
      now += Number(random(3)) - 4;
      try {
        ids.push(generator.nextId());
      } catch (error) {
        assert.deepEqual([onClockBack, error.code], ["error", "CLOCK_REGRESSION"]);
      }
    }
    assertRising(ids);
    assert.ok(generator.status().clockRegressions > 0);
  }
  await until(() => warn.mock.callCount() > 0);
  assert.match(warn.mock.calls[0].arguments[1], /behind the last ID/);
});

test("WebAssembly: a clock that reads 0 and then stands still gives typed errors", async (t) => {
  let now = 0;
  setClock(t, () => now);
  const generator = new wasm.Generator({ node: 10 });
  assert.throws(() => generator.nextId(), { code: "CLOCK_REGRESSION" });
  assert.throws(wasm.uuid7, { code: "CLOCK_REGRESSION" });

  now = NOON;
  const ids = [];
  const drawUntilFull = () => {
    for (;;) ids.push(generator.nextId());
  };
  assert.throws(drawUntilFull, { code: "SEQUENCE_EXHAUSTED" });
  await assert.rejects(generator.nextIdsAsync(1), { code: "SEQUENCE_EXHAUSTED" });
  now += 10;
  assert.throws(drawUntilFull, { code: "SEQUENCE_EXHAUSTED" });
  assertRising(ids);
  assert.equal(generator.parse(ids.at(-1)).timestampMs, now);
});
