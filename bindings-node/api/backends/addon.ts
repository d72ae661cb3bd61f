import { freeLeasesAtExit, note } from "./addon/leases.js";
import { type Addon, type CommonPart, type HotPart, loadAddon } from "./addon/load.js";
import { standingIn, webAssembly } from "./addon/stand-in.js";
import { type KindsBackend, mailboxAt, type SnowflakeBackend } from "./backend.js";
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

/** The addon's `draw` gives only as many as it can soon. */
function drawingAll(addon: Addon): SnowflakeBackend["draw"] {
  return async (generator, count) => {
    const ids = new BigUint64Array(count);
    let drawn = 0;
    do {
      const part = await addon.draw(generator, count - drawn);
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
  const { call, connect, fill, backfill } = addon;
  return { ...open(addon, onWarning), call, connect, fill, backfill, draw: drawingAll(addon) };
}

export function openKinds(onWarning: () => void): KindsBackend {
  const loaded = loadAddon();
  if (!loaded.addon) return standingIn(webAssembly().openKinds(onWarning), loaded, variables);
  const { addon } = loaded;
  return { ...open(addon, onWarning), call: addon.callKinds, connect: addon.connectHybrid };
}

export function afterRestore(): void {
  (loadAddon().addon ?? inWebAssembly).afterRestore();
}

export function releaseLeases(): void {
  loadAddon().addon?.releaseLeases();
}
