// How leases reach Node, on a real Redis and etcd. `make` starts them.

import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { describe, test } from "node:test";
import { inspect } from "node:util";
import { assertDistinct, load, newFolder, usersEnvironment } from "../support/package.mjs";
import { calling, freePort, inProcess, start, until } from "../support/processes.mjs";
import { startProxy } from "../support/proxy.mjs";

const rimeid = load("rimeid");
const { Generator, HybridGenerator } = rimeid;

/** With no lease file to go by, the next process gets the node only if this one has freed it. */
const onAnotherHost = () => ({ env: { RIMEID_STATE_DIR: newFolder() } });

const STORES = {
  Redis: usersEnvironment.TEST_REDIS_URL,
  etcd: usersEnvironment.TEST_ETCD_URL,
  PostgreSQL: usersEnvironment.TEST_POSTGRES_URL,
  MariaDB: usersEnvironment.TEST_MYSQL_URL,
};

for (const [store, coordinator] of Object.entries(STORES)) {
  assert.ok(coordinator, `no ${store} is running: use make test-js-fleet`);

  /** The TTL outlasts any test, so a node is free only if its holder freed it. */
  const newFleet = (options) => ({
    ...{ coordinator, namespace: randomUUID(), freshStore: true, leaseTtlMs: 600_000 },
    ...options,
  });
  const leasedNode = ({ Generator }, options) => new Generator(options).node;

  describe(store, () => {
    test("connect gives a leased generator, with its status", async () => {
      for (const Kind of [Generator, HybridGenerator]) {
        const generator = await Kind.connect(newFleet({ nodeRange: [40, 40] }));
        assert.equal(generator.parse(generator.nextId()).node, 40);
        const status = generator.status();
        assert.deepEqual([status.scope, status.healthy, generator.node], ["fleet", true, 40]);
        assert.ok(status.leaseExpiresAt > new Date());
        assert.equal(status.toJSON().leaseExpiresAt, status.leaseExpiresAt.toISOString());
        generator.close();
      }
    });

    test("the variable alone gives each process a node of its own", async (t) => {
      const env = {
        ...{ RIMEID_COORDINATOR: coordinator, RIMEID_NAMESPACE: randomUUID() },
        ...{ RIMEID_FRESH_STORE: "true", RIMEID_LEASE_TTL_MS: "600000" },
        KUBERNETES_SERVICE_HOST: "kubernetes",
      };
      const drawAndStay = ({ nextIdString }) => {
        process.stdin.resume();
        return Array.from({ length: 5000 }, nextIdString);
      };
      const replicas = [1, 2, 3].map(() => start(process.execPath, calling(drawAndStay), { env }));
      t.after(() => replicas.map(({ stdin }) => stdin.end()));
      await until(() => replicas.every(({ output }) => output.stdout.endsWith("\n")));
      const lists = replicas.map(({ output }) => JSON.parse(output.stdout));
      assert.equal(new Set(lists.map(([id]) => rimeid.parse(id).node)).size, 3);
      assertDistinct(lists, 15_000);
    });

    test("a held node is refused to others, until close or releaseLeases", async () => {
      const input = newFleet({ nodeRange: "7-7" });
      const [generator, other] = [await Generator.connect(input), new Generator(input)];
      other.close();
      await assert.rejects(inProcess(leasedNode, { input }), /NODES_EXHAUSTED/);
      rimeid.releaseLeases();
      assert.equal(await inProcess(leasedNode, { input }), 7);
      assert.equal(generator.parse(generator.nextId()).node, 7);
      generator.close();
      assert.equal(await inProcess(leasedNode, { input }), 7);
    });

    test("a lease keeps no process alive, and every normal way out frees it", async () => {
      const options = newFleet({ nodeRange: [7, 7] });
      const program = async ({ Generator }, { options, ending }) => {
        globalThis.kept = await Generator.connect(options);
        console.log(globalThis.kept.node);
        if (ending === "exit") process.exit(3);
        if (ending === "throw") throw new Error("unhandled");
      };
      for (const [ending, status] of Object.entries({ return: 0, exit: 3, throw: 1, last: 0 })) {
        const args = calling(program, { options, ending });
        const ended = await start(process.execPath, args, onAnotherHost()).ended;
        assert.deepEqual([ended.status, ended.stdout[0]], [status, "7"], ended.stderr);
      }
    });

    test("a lease that only a worker thread took outlives it safely, and is freed", async () => {
      const input = newFleet({ nodeRange: [7, 7], leaseTtlMs: 4000 });
      const source = `const { Worker } = require("node:worker_threads");
        const draw = 'new (require("rimeid").Generator)(${JSON.stringify(input)}).nextId()';
        new Worker(draw, { eval: true }).on("exit", () => setTimeout(() => {}, 1500));`;
      const { status, stderr } = await start(process.execPath, ["--eval", source], onAnotherHost())
        .ended;
      assert.equal(status, 0, stderr);
      assert.equal(await inProcess(leasedNode, { input }), 7);
    });

    test("afterRestore gives up the lease, and the next draw takes another", async () => {
      const program = async ({ afterRestore, Generator }, options) => {
        const generator = await Generator.connect(options);
        const before = generator.parse(generator.nextId()).node;
        afterRestore();
        return [before, generator.parse(generator.nextId()).node, generator.node];
      };
      const input = newFleet({ node: 0, nodeRange: [0, 1] });
      assert.deepEqual(await inProcess(program, { input }), [0, 1, 1]);
    });

    test("connect leaves the event loop free, and a lost link warns and then fails", async (t) => {
      const proxy = await startProxy(t, coordinator);
      const options = newFleet({ coordinator: proxy.url, leaseTtlMs: 3000 });
      const generator = await Generator.connect(options);
      // No call is made here, so only the renewal thread can bring the warning.
      const warnings = [];
      process.on("warning", (warning) => warnings.push(warning));
      proxy.cut();
      await until(() => warnings.some(({ message }) => message.includes(new URL(proxy.url).port)));
      await until(() => !generator.status().healthy);
      assert.throws(() => generator.nextId(), rimeid.LeaseLostError);
      generator.close();
    });

    test("an unreachable coordinator is an error that shows no password", async () => {
      const { protocol, pathname } = new URL(coordinator);
      const url = `${protocol}//me:s3cret@127.0.0.1:${await freePort()}${pathname}`;
      await assert.rejects(Generator.connect(newFleet({ coordinator: url })), (error) => {
        assert.doesNotMatch(inspect(error), /s3cret/);
        return error instanceof rimeid.CoordinatorUnavailableError;
      });
    });
  });
}

test("WebAssembly refuses a coordinator", async () => {
  const connecting = load("rimeid/wasm").Generator.connect({ node: 1, coordinator: STORES.Redis });
  await assert.rejects(connecting, { code: "INVALID_CONFIG", message: /WebAssembly/ });
});

test("a wait for a namespace holds up neither the thread pool, a worker's end nor the exit", async () => {
  // A new Redis namespace grants nothing for this long, which is past the test's deadline.
  const input = { coordinator: STORES.Redis, namespace: randomUUID(), leaseTtlMs: 3_600_000 };
  const program = async ({ Generator, HybridGenerator }, options) => {
    for (let count = 0; count < 4; count++) Generator.connect(options);
    HybridGenerator.connect(options);
    const source = `require("rimeid").Generator.connect(${JSON.stringify(options)});
      require("node:worker_threads").parentPort.postMessage("waiting")`;
    const worker = new (require("node:worker_threads").Worker)(source, { eval: true });
    await require("node:events").once(worker, "message");
    await worker.terminate();
    await require("node:fs/promises").stat(".");
    process.exit(3);
  };
  const { status, stderr } = await start(process.execPath, calling(program, input)).ended;
  assert.equal(status, 3, stderr);
});

test("a worker that ends before its generator is built leaves the process whole", async () => {
  const input = { coordinator: STORES.Redis, namespace: randomUUID(), leaseTtlMs: 1000 };
  const program = async (rimeid, options) => {
    const source = `require("rimeid").Generator.connect(${JSON.stringify(options)});
      require("node:worker_threads").parentPort.postMessage("waiting")`;
    const worker = new (require("node:worker_threads").Worker)(source, { eval: true });
    await require("node:events").once(worker, "message");
    await worker.terminate();
    const generator = await rimeid.Generator.connect(options);
    await require("node:timers/promises").setTimeout(200);
    return (await generator.nextIdsAsync(3)).length;
  };
  assert.equal(await inProcess(program, { input }), 3);
});
