import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { assertDistinct, assertRising, newFolder, root } from "./support/package.mjs";
import { inProcess, run } from "./support/processes.mjs";

test("cluster workers and their threads, with no configuration, repeat no ID", async () => {
  const program = join(root, "bindings-node/test/programs/cluster.cjs");
  const env = { RIMEID_STATE_DIR: "", HOME: newFolder() };
  const { stdout } = await run(process.execPath, [program], { env });
  const lists = JSON.parse(stdout).map(
    (text) => new BigUint64Array(new Uint8Array(Buffer.from(text, "base64")).buffer),
  );
  lists.forEach(assertRising);
  assertDistinct(lists, 400_000);
});

test("worker threads share a word in process scope too", async () => {
  const program = async () => {
    const { Worker } = require("node:worker_threads");
    // Ticks this long make the threads meet in one, whenever each starts.
    const source = `const options = { node: 1, shared: false, layout: { tickMs: 1000, timeBits: 32 } };
      const ids = new (require("rimeid").Generator)(options).nextIds(1000);
      require("node:worker_threads").parentPort.postMessage(Array.from(ids, String));`;
    const draw = () => require("node:events").once(new Worker(source, { eval: true }), "message");
    return (await Promise.all([draw(), draw(), draw()])).flat();
  };
  assertDistinct(await inProcess(program), 3000);
});

test("a worker thread's own variables are seen", async () => {
  const program = async () => {
    const source = `const { parse, nextId, Generator } = require("rimeid");
      require("node:worker_threads").parentPort.postMessage(new Generator().node);`;
    const options = { eval: true, env: { RIMEID_NODE: "12" } };
    const thread = new (require("node:worker_threads").Worker)(source, options);
    return require("node:events").once(thread, "message");
  };
  assert.deepEqual(await inProcess(program), [12]);
});

test("threads that are ended while they draw leave the process sound", async () => {
  const program = async (rimeid) => {
    const source = `const generator = new (require("rimeid").Generator)();
      generator.nextIdsAsync(200000);
      require("node:worker_threads").parentPort.postMessage(0);
      for (;;) generator.nextId();`;
    for (let round = 0; round < 3; round++) {
      const thread = new (require("node:worker_threads").Worker)(source, { eval: true });
      await require("node:events").once(thread, "message");
      await thread.terminate();
    }
    const before = rimeid.nextId();
    return before < rimeid.nextId();
  };
  assert.equal(await inProcess(program), true);
});

test("an exit does not wait for an async batch that would take hours", async () => {
  const program = (rimeid) => {
    new rimeid.Generator({ layout: { sequenceBits: 1 } }).nextIdsAsync(10_000_000);
    setTimeout(() => process.exit(), 100);
    return "begun";
  };
  assert.equal(await inProcess(program), "begun");
});

test("the default generator follows variables that are set before its first use", async () => {
  const program = (rimeid) => {
    Object.assign(process.env, { RIMEID_NODE: " 7", RIMEID_LAYOUT: "Twitter" });
    const id = rimeid.nextIdString();
    return [
      rimeid.parse(id).node,
      rimeid.parse(id).isExpired(60_000),
      rimeid.parse(0n).timestampMs,
    ];
  };
  assert.deepEqual(await inProcess(program), [7, false, 1288834974657]);
});

test("replicas with no node get an error, and parse still works", async () => {
  const program = (rimeid) => {
    require("node:assert").throws(rimeid.nextId, { code: "INVALID_CONFIG", message: /Kubernetes/ });
    return rimeid.parse(5n).sequence;
  };
  assert.equal(await inProcess(program, { env: { KUBERNETES_SERVICE_HOST: "kubernetes" } }), 5);
});

test("10,000 generators leak no files or mappings, and are freed once collected", async () => {
  const program = async ({ Generator }) => {
    const { readdirSync, readFileSync } = require("node:fs");
    const held = () => ({
      files: readdirSync("/proc/self/fd").length,
      mappings: readFileSync("/proc/self/maps", "utf8").split(process.env.RIMEID_STATE_DIR).length,
    });
    const kept = new Generator();
    const before = held();
    for (let round = 0; round < 10_000; round++) new Generator().nextId();
    const batch = new Generator().nextIdsAsync(100_000);
    for (let round = 0; round < 3; round++) {
      gc();
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
    return [before, held(), (await batch).at(-1) < kept.nextId()];
  };
  const [before, after, isRising] = await inProcess(program);
  assert.deepEqual([after, isRising], [before, true]);
});

for (const entry of ["rimeid", "rimeid/wasm"]) {
  test(`two copies of ${entry}, as after a hot reload, share their state`, async () => {
    const program = (first, name) => {
      delete require.cache[require.resolve(name)];
      const copies = [first, require(name)];
      require("node:assert").notEqual(copies[0].Generator, copies[1].Generator);
      const generators = copies.map(({ Generator }) => new Generator({ node: 1, shared: false }));
      return Array.from({ length: 20_000 }, (_, turn) => generators[turn % 2].nextIdString());
    };
    assertRising((await inProcess(program, { entry, input: entry })).map(BigInt));
  });
}

test("a counter for each of more tenants than there are descriptors", async () => {
  const program = ({ Counter }) =>
    Array.from({ length: 300 }, (_, n) => Number(new Counter({ name: `tenant${n}` }).nextId()));
  const [under, env] = [["prlimit", "--nofile=128"], { RIMEID_STATE_DIR: newFolder() }];
  assert.deepEqual(await inProcess(program, { under, env }), Array(300).fill(1));
});
