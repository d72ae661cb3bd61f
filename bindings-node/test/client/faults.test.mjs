// The client against what lies between it and a server.

import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { load } from "../support/package.mjs";
import { freePort, inProcess, until } from "../support/processes.mjs";
import { startMock } from "../support/servers.mjs";

const { Client } = load("rimeid");

const ONE_ID = '{"ids":["7"]}';
const patient = { timeoutMs: 60_000 };

test("passing faults are retried with one key, up to the limit", async (t) => {
  const statuses = [429, 502, 503, 504];
  const { url, requests } = await startMock(t, (response, _, number) =>
    response.writeHead(statuses[number - 1] ?? 200).end(number > 4 ? ONE_ID : "<html>"),
  );
  const failure = { code: "SERVICE_UNAVAILABLE", status: 504, retryable: true };
  await assert.rejects(new Client(url, patient).nextId(), failure);
  assert.equal(await new Client(url, patient).nextId(), 7n);
  const keys = requests.map(({ headers }) => headers["idempotency-key"]);
  assert.deepEqual([keys.length, keys.lastIndexOf(keys[0])], [5, 3]);
});

test("other statuses are not retried", async (t) => {
  const { url, requests } = await startMock(t, (response) => response.writeHead(500).end(ONE_ID));
  await assert.rejects(new Client(url, patient).nextId(), { status: 500, retryable: false });
  assert.equal(requests.length, 1);
});

test("Retry-After is honoured, unless it is too long", async (t) => {
  const waits = ["1", "31", new Date(Date.now() + 3_600_000).toUTCString()];
  const { url, requests } = await startMock(t, (response, _, number) =>
    response.writeHead(503, { "retry-after": waits[number - 1] }).end(),
  );
  await assert.rejects(new Client(url, patient).nextId(), { retryAfterMs: 31_000 });
  assert.ok(requests[1].at - requests[0].at >= 1000);
  await assert.rejects(new Client(url, patient).nextId(), (error) => error.retryAfterMs > 3e6);
  assert.equal(requests.length, 3);
});

test("a server that is not there, is silent or stalls is SERVICE_UNAVAILABLE", async (t) => {
  const silent = await startMock(t, () => {});
  const stalling = await startMock(t, (response) => response.write("{"));
  for (const url of [`http://127.0.0.1:${await freePort()}`, silent.url, stalling.url]) {
    const failure = { code: "SERVICE_UNAVAILABLE", status: undefined, retryable: true };
    await assert.rejects(new Client(url, { timeoutMs: 200, maxRetries: 1 }).nextId(), failure);
  }
});

test("a redirect is never followed", async (t) => {
  const other = await startMock(t, (response) => response.end(ONE_ID));
  const { url } = await startMock(t, (response) =>
    response.writeHead(307, { location: other.url }).end(),
  );
  await assert.rejects(new Client(url, patient).nextId(), { status: 307, message: /redirect/ });
  assert.equal(other.requests.length, 0);
});

test("a reply that is wrong or endless gives an error, never an ID", async (t) => {
  const bodies = ["", "null", "[]", '{"ids":[]}', '{"ids":["1","2"]}', '{"ids":[7]}'];
  bodies.push('{"ids":[""]}', '{"ids":["-1"]}', `{"ids":["${2n ** 64n}"]}`, '{"error":7}');
  const { url } = await startMock(t, (response, _, number) => {
    if (number <= bodies.length) response.end(bodies[number - 1]);
    else response.write(ONE_ID + " ".repeat(1 << 20));
  });
  const client = new Client(url, patient);
  const failure = { code: "INVALID_RESPONSE", status: 200, retryable: false };
  for (const _ of [...bodies, "endless"]) await assert.rejects(client.nextId(), failure);
  await assert.rejects(client.parse(1n), failure);
  await assert.rejects(client.health(), failure);
});

test("an unhealthy server is an answer to health", async (t) => {
  const { url } = await startMock(t, (response) =>
    response.writeHead(503).end('{"status":"unhealthy"}'),
  );
  assert.deepEqual(await new Client(url, patient).health(), { status: "unhealthy" });
});

test("a key that a gateway repeats stays out of the error", async (t) => {
  const { url, requests } = await startMock(t, (response, { headers }) => {
    const error = { code: "FORBIDDEN", message: `no ${headers.authorization}` };
    response.writeHead(403).end(JSON.stringify({ error }));
  });
  const client = new Client(` ${url}/ids\n`, { ...patient, apiKey: "\ufeffs3cret\r\n" });
  await assert.rejects(client.nextId(), { code: "FORBIDDEN", message: "no Bearer [key]" });
  assert.equal(requests[0].url, "/ids/api/v1/ids/batch");
});

test("a signal stops a request, and a wait between two", async (t) => {
  const waiting = (response) => response.writeHead(503, { "retry-after": "30" }).end();
  for (const handle of [() => {}, waiting]) {
    const { url, requests } = await startMock(t, handle);
    const controller = new AbortController();
    const call = new Client(url, patient).nextId({ signal: controller.signal });
    await until(() => requests.length);
    controller.abort(new Error("enough"));
    await assert.rejects(call, /enough/);
    assert.equal(requests.length, 1);
  }
});

test("no timer keeps a process alive after a call", async (t) => {
  const { url } = await startMock(t, (response) => response.end(ONE_ID));
  const program = ({ Client }, endpoint) => new Client(endpoint, { timeoutMs: 1e9 }).nextIdString();
  assert.equal(await inProcess(program, { input: url, entry: "rimeid/wasm" }), "7");
});

test("bad arguments are refused at once, and not repeated", async (t) => {
  const { url, requests } = await startMock(t, (response) => response.end(ONE_ID));
  const endpoints = ["s3cret", "ftp://localhost", "http://a:s3cret@localhost", `${url}?k=s3cret`];
  const options = ["s3cret", { apiKey: "s3cret\nx: y" }, { apiKey: 7 }, { timeout: 5 }];
  options.push({ timeoutMs: 0 }, { timeoutMs: 2 ** 31 }, { maxRetries: -1 }, { maxRetries: 1.5 });
  for (const args of [...endpoints.map((one) => [one]), ...options.map((one) => [url, one])]) {
    assert.throws(
      () => new Client(...args),
      (error) => error.code === "INVALID_CONFIG" && !inspect(error).includes("s3cret"),
    );
  }
  const client = new Client(url);
  for (const count of [-1, 1.5, "3", 10_000_001]) {
    await assert.rejects(client.nextIds(count), { code: "INVALID_ARGUMENT" });
  }
  await assert.rejects(client.stream({ batchSize: 0 }).next(), { code: "INVALID_ARGUMENT" });
  assert.equal(requests.length, 0);
});
