// Four cluster workers, each with a worker thread, draw from the default generator at once.
// Prints a JSON list of each one's IDs, in base64.

const cluster = require("node:cluster");
const { once } = require("node:events");
const { createRequire } = require("node:module");
const { isMainThread, parentPort, Worker } = require("node:worker_threads");

const rimeid = createRequire(`${process.cwd()}/`)("rimeid");

function draw(startAt) {
  // Every drawer is busy in the same ticks, or the clock alone would keep their IDs apart.
  while (Date.now() < startAt);
  const ids = BigUint64Array.from({ length: 50_000 }, rimeid.nextId);
  return Buffer.from(ids.buffer).toString("base64");
}

async function primary() {
  rimeid.nextId();
  const workers = [1, 2, 3, 4].map(() => cluster.fork());
  const replies = () => Promise.all(workers.map(async (one) => (await once(one, "message"))[0]));
  await replies();
  const startAt = Date.now() + 100;
  for (const worker of workers) worker.send(startAt);
  console.log(JSON.stringify((await replies()).flat()));
  cluster.disconnect();
}

async function worker() {
  const thread = new Worker(__filename);
  await once(thread, "message");
  process.send("ready");
  const [startAt] = await once(process, "message");
  thread.postMessage(startAt);
  process.send([draw(startAt), ...(await once(thread, "message"))]);
}

if (!isMainThread) {
  parentPort.once("message", (startAt) => parentPort.postMessage(draw(startAt)));
  parentPort.postMessage("ready");
} else if (cluster.isPrimary) primary();
else worker();
