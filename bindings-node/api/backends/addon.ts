import { freeLeasesAtExit, note } from "./addon/leases.js";
import {
  type Addon,
  type CommonPart,
  type Connect,
  type HotPart,
  loadAddon,
} from "./addon/load.js";
import { standingIn, webAssembly } from "./addon/stand-in.js";
import { type Handle, type KindsBackend, mailboxAt, type SnowflakeBackend } from "./backend.js";
import * as inWebAssembly from "./wasm/lifecycle.js";

function variables(): object {
  try {
    return { ...process.env };
  } catch {
    // Deno without --allow-env. The core still reads the process's own variables.
    return {};
  }
}

function open(addon: Addon, onWarning: () => void): CommonPart & HotPart {
  const { buffer, ...hotPart } = addon.open(onWarning);
  const mailbox = mailboxAt(buffer, 0);
  return {
    ...hotPart,
    mailbox: () => mailbox,
    variables,
    warn: (message) => process.emitWarning(message, "RimeidWarning"),
    note(message) {
      // Only leases are noted.
      freeLeasesAtExit(addon);
      note(message);
    },
  };
}

function promising(connect: Connect): SnowflakeBackend["connect"] {
  return (values) => new Promise((resolve) => connect(values, resolve));
}

/** The addon's `draw` gives only as many as it can soon. */
function drawingAll(addon: Addon): SnowflakeBackend["draw"] {
  // Each part has a thread, so a generator's parts take turns.
  const lastParts = new Map<Handle, Promise<unknown>>();
  async function drawPart(generator: Handle, count: number): Promise<BigUint64Array | string> {
    const draw = () =>
      new Promise<BigUint64Array | string>((resolve) => addon.draw(generator, count, resolve));
    const part = lastParts.get(generator)?.then(draw, draw) ?? draw();
    lastParts.set(generator, part);
    try {
      return await part;
    } finally {
      if (lastParts.get(generator) === part) lastParts.delete(generator);
    }
  }

  return async (generator, count) => {
    const ids = new BigUint64Array(count);
    let drawn = 0;
    do {
      const part = await drawPart(generator, count - drawn);
      if (typeof part === "string") return part;
      ids.set(part, drawn);
      drawn += part.length;
    } while (drawn < count);
    return ids;
  };
}

export function openSnowflakes(onWarning: () => void): SnowflakeBackend {
  const loaded = loadAddon();
  if (!loaded.addon) return standingIn(webAssembly().openSnowflakes(onWarning), loaded, variables);
  const { addon } = loaded;
  const { call, fill, backfill } = addon;
  const [connect, connectDefault] = [promising(addon.connect), promising(addon.connectDefault)];
  const draw = drawingAll(addon);
  return { ...open(addon, onWarning), call, connect, connectDefault, fill, backfill, draw };
}

export function openKinds(onWarning: () => void): KindsBackend {
  const loaded = loadAddon();
  if (!loaded.addon) return standingIn(webAssembly().openKinds(onWarning), loaded, variables);
  const { addon } = loaded;
  return {
    ...open(addon, onWarning),
    call: addon.callKinds,
    connect: promising(addon.connectHybrid),
  };
}

export function afterRestore(): void {
  (loadAddon().addon ?? inWebAssembly).afterRestore();
}

export function releaseLeases(): void {
  loadAddon().addon?.releaseLeases();
}
