// Servers on loopback. Each is stopped when the test `t` ends.

import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { root } from "./package.mjs";
import { start, until } from "./processes.mjs";

export function startFor(t, command, args) {
  const child = start(command, args);
  t.after(() => {
    child.kill("SIGKILL");
    return child.ended;
  });
  return child;
}

/** Starts the real ID service, and gives its URL. */
export async function startService(t, ...args) {
  const { output } = startFor(t, join(root, "build/bin/rimeid-server"), ["--port=0", ...args]);
  const [, address] = await until(() => output.stderr.match(/"http":"(.*?)"/));
  return `http://${address}`;
}

/** Answers with `handle(response, request, number)`, and keeps the requests. */
export async function startMock(t, handle) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    const { url, method, headers } = request;
    const number = requests.push({ url, method, headers, body, at: performance.now() });
    handle(response, requests.at(-1), number);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}
