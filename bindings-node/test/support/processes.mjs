import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { project } from "./package.mjs";

const DEADLINE_MS = 180_000;

/** Starts a process in the project that has the package. `ended` gives its status and output. */
export function start(command, args, { env, ...options } = {}) {
  const child = spawn(command, args, {
    cwd: project,
    timeout: DEADLINE_MS,
    killSignal: "SIGKILL",
    env: { ...process.env, ...env },
    ...options,
  });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const ended = once(child, "close").then(([status, signal]) => ({ status, signal, ...output }));
  return Object.assign(child, { output, ended });
}

/** Runs a process that must succeed, and gives its output. */
export async function run(command, args, options) {
  const result = await start(command, args, options).ended;
  assert.equal(result.status, 0, `${command} ${result.signal}\n${result.stdout}\n${result.stderr}`);
  return result;
}

/** Arguments for Node that call `program(rimeid, input)` and print its result as JSON. */
export function calling(program, input, entry = "rimeid") {
  const source = `Promise.resolve((${program})(require("${entry}"), ${JSON.stringify(input)}))
    .then((result) => console.log(JSON.stringify(result ?? null)))`;
  return ["--expose-gc", "--eval", source];
}

/** Runs a function, which can't use its closure, in a new process. `under` is a wrapping command. */
export async function inProcess(program, { input, entry, under = [], ...options } = {}) {
  const [command, ...args] = [...under, process.execPath, ...calling(program, input, entry)];
  return JSON.parse((await run(command, args, options)).stdout);
}

/** Waits until `condition` gives something true, and returns that. */
export async function until(condition) {
  const deadline = performance.now() + DEADLINE_MS / 2;
  for (;;) {
    const result = await condition();
    if (result) return result;
    assert.ok(performance.now() < deadline, `still not true: ${condition}`);
    await sleep(20);
  }
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}
