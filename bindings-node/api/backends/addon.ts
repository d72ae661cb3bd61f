import { isMainThread } from "node:worker_threads";
import { type Backend, type KindsBackend, mailboxAt, type SnowflakeBackend } from "./backend.js";
import { loadAddon } from "./load-addon.js";

type CommonPart = Pick<Backend, "mailbox" | "variables" | "warn" | "lockOf">;
type SlowPart = Pick<SnowflakeBackend, "call" | "connect" | "fill" | "draw">;
type HotPart = Omit<SnowflakeBackend & KindsBackend, keyof (CommonPart & SlowPart)>;

interface Addon extends SlowPart {
  open(onWarning: () => void): HotPart & { buffer: ArrayBuffer };
  callKinds: Backend["call"];
  connectHybrid: Backend["connect"];
  afterRestore(): void;
  releaseLeases(): void;
  runCommand(args: string[]): number;
}

// At import, so that a broken install fails at start and not at the first request.
const addon = loadAddon() as Addon;

// Elsewhere the C library does this. On Windows, Node has one of its own that the addon can't reach.
if (process.platform === "win32" && isMainThread) process.on("exit", () => addon.releaseLeases());

function variables(): object {
  try {
    return { ...process.env };
  } catch {
    // Deno without --allow-env. The core still reads the process's own variables.
    return {};
  }
}

function open(onWarning: () => void): CommonPart & HotPart {
  const { buffer, ...hotPart } = addon.open(onWarning);
  const mailbox = mailboxAt(buffer, 0);
  return {
    ...hotPart,
    mailbox: () => mailbox,
    variables,
    warn: (message) => process.emitWarning(message, "RimeidWarning"),
  };
}

/** The addon's `draw` gives only as many as it can soon. */
const draw: SlowPart["draw"] = async (generator, count) => {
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

export function openSnowflakes(onWarning: () => void): SnowflakeBackend {
  const { call, connect, fill } = addon;
  return { ...open(onWarning), call, connect, fill, draw };
}

export function openKinds(onWarning: () => void): KindsBackend {
  return { ...open(onWarning), call: addon.callKinds, connect: addon.connectHybrid };
}

export const { afterRestore, releaseLeases, runCommand } = addon;
