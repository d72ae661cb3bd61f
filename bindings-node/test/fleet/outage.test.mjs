// A real HTTP server whose coordinator stops answering. This process is its client and its proxy.

import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { test } from "node:test";
import { assertDistinct, usersEnvironment } from "../support/package.mjs";
import { calling, start, until } from "../support/processes.mjs";
import { startProxy } from "../support/proxy.mjs";

async function serve(rimeid, isDefault) {
  const source = isDefault ? rimeid : await rimeid.Generator.connect();
  let waiting = 0;
  const server = require("node:http").createServer(async (request, response) => {
    if (request.url === "/waiting") return response.end(String(waiting));
    waiting++;
    response.end(await source.nextIdAsync().then(String, (error) => error.code));
    waiting--;
  });
  await require("node:events").once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

for (const [isDefault, code] of [
  [true, "COORDINATOR_UNAVAILABLE"],
  [false, "LEASE_LOST"],
]) {
  test(`other routes are served while nextIdAsync waits once for ${code}`, async (t) => {
    const proxy = await startProxy(t, usersEnvironment.TEST_POSTGRES_URL);
    const env = {
      ...{ RIMEID_COORDINATOR: proxy.url, RIMEID_NAMESPACE: randomUUID() },
      RIMEID_LEASE_TTL_MS: "1000",
    };
    const server = start(process.execPath, calling(serve, isDefault), { env });
    t.after(() => server.kill("SIGKILL"));
    const port = Number(await until(() => server.output.stdout));
    const get = async (path) => (await fetch(`http://127.0.0.1:${port}${path}`)).text();

    proxy.isSilent = true;
    // A server that was blocked would never answer with an ID pending.
    let hasServedMeanwhile = false;
    await until(async () => {
      const reply = get("/id");
      for (let turn = 0; turn < 5; turn++) hasServedMeanwhile ||= (await get("/waiting")) === "1";
      return (await reply) === code;
    });
    assert.ok(hasServedMeanwhile);

    const began = performance.now();
    for (let call = 0; call < 100; call++) {
      assert.equal(await get("/id"), code);
      assert.ok(performance.now() - began < 30_000, "each call waits anew");
    }
    proxy.isSilent = false;
    await until(async () => (await get("/id")) !== code);
    const replies = await Promise.all(Array.from({ length: 50 }, () => get("/id")));
    assertDistinct([replies.map(BigInt)], 50);
  });
}
