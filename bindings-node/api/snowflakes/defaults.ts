// The generator that the environment configures, for calls that name none.

import { DEFAULT } from "../backends/backend.js";
import { encodeList } from "../wire.js";
import { type SnowflakeCore, snowflakeCore } from "./core.js";

let withGenerator: SnowflakeCore | undefined;
/** Calls that come while it is being built share one thread. */
let connecting: Promise<SnowflakeCore> | undefined;

function configured(): SnowflakeCore {
  const core = snowflakeCore();
  core.call("defaultGenerator", core.backend.variables());
  return core;
}

async function connected(): Promise<SnowflakeCore> {
  const core = snowflakeCore();
  const { connectDefault, variables } = core.backend;
  if (!connectDefault) return configured();
  core.read(await connectDefault(encodeList([variables()])));
  return core;
}

/**
 * The next ID from a generator that the `RIMEID_*` variables configure at the first call.
 * WebAssembly has no variables, so there it throws: build a `Generator` with a node.
 */
export function nextId(): bigint {
  withGenerator ??= configured();
  const { backend } = withGenerator;
  if (!backend.nextId(DEFAULT)) withGenerator.notice();
  return backend.mailbox().id[0];
}

/** {@link nextId}, leaving the event loop free while it waits for the clock or a lease. */
export async function nextIdAsync(): Promise<bigint> {
  if (!withGenerator) {
    connecting ??= connected().finally(() => {
      connecting = undefined;
    });
    withGenerator = await connecting;
  }
  const { backend } = withGenerator;
  if (backend.nextIdInstantly?.(DEFAULT)) return backend.mailbox().id[0];
  const ids = await backend.draw(DEFAULT, 1);
  if (typeof ids === "string") withGenerator.read(ids);
  withGenerator.notice();
  return ids[0] as bigint;
}

/** {@link nextId} in decimal, as JSON needs it. */
export function nextIdString(): string {
  return nextId().toString();
}
