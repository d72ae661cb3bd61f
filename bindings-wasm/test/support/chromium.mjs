// Chromium, and a file server on loopback for it.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { extname, join } from "node:path";
import { tools } from "../../../bindings-node/test/support/package.mjs";

export const loadTool = createRequire(join(tools, "package.json"));

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".mjs": "text/javascript" };

export function launch(options) {
  const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  return loadTool("playwright-core").chromium.launch({ executablePath, ...options });
}

export async function serve(folder, headers = {}) {
  const server = createServer(async (request, response) => {
    const file = join(folder, new URL(request.url, "http://localhost").pathname);
    const body = await readFile(file).catch(() => undefined);
    const type = TYPES[extname(file)] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "content-type": type, ...headers }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close() };
}

/** Opens a page of `folder`, and gives the `globalThis.result` that it sets. */
export async function resultOf(browser, folder, path, headers) {
  const server = await serve(folder, headers);
  const page = await browser.newPage();
  try {
    page.setDefaultTimeout(120_000);
    const crashed = new Promise((_, reject) => page.on("pageerror", reject));
    const url = `${server.url}/${path}`;
    return await Promise.race([crashed, page.goto(url).then(() => page.evaluate(awaitResult))]);
  } finally {
    await page.close();
    server.close();
  }
}

/** Module scripts have run by the time that a page has loaded. */
function awaitResult() {
  if (globalThis.result === undefined) throw new Error("the page's script did not load");
  return globalThis.result;
}
