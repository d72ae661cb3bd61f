import { join } from "node:path";
import { InvalidConfigError } from "../errors.js";
import { type Backend, type KindsBackend, mailboxAt, type SnowflakeBackend } from "./backend.js";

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
const addon = load();

function load(): Addon {
  const platform = `${process.platform}-${process.arch}`;
  try {
    return require(join(__dirname, `rimeid.${platform}.node`));
  } catch (cause) {
    const [reason] = String(cause).split("\n");
    throw new InvalidConfigError(
      `rimeid's addon for ${platform} can't be loaded (${reason}): build the package on this ` +
        'platform, and keep it out of server bundles. Or import "rimeid/wasm", which shares no ' +
        "state, so that every process and thread needs a node of its own",
      { cause },
    );
  }
}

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
