import { join } from "node:path";
import { InvalidConfigError } from "../errors.js";
import { type Backend, type KindsBackend, mailboxAt, type SnowflakeBackend } from "./backend.js";

type CommonPart = Pick<Backend, "mailbox" | "variables" | "warn">;

interface Addon extends Omit<SnowflakeBackend & KindsBackend, keyof CommonPart> {
  open(onWarning: () => void): ArrayBuffer;
  callKinds: Backend["call"];
  connectHybrid: Backend["connect"];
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

function commonPart(onWarning: () => void): CommonPart {
  const mailbox = mailboxAt(addon.open(onWarning), 0);
  return {
    mailbox: () => mailbox,
    variables,
    warn: (message) => process.emitWarning(message, "RimeidWarning"),
  };
}

export function openSnowflakes(onWarning: () => void): SnowflakeBackend {
  const { call, connect, nextId, tryNextId, fill, draw, parse, parseText, encode, decode } = addon;
  const calls = { call, connect, nextId, tryNextId, fill, draw, parse, parseText, encode, decode };
  return { ...commonPart(onWarning), ...calls };
}

export function openKinds(onWarning: () => void): KindsBackend {
  const { callKinds, connectHybrid, nextText, nextHybrid, nextCount, uuid7, uuid4 } = addon;
  const calls = { nextText, nextHybrid, nextCount, uuid7, uuid4 };
  return { ...commonPart(onWarning), call: callKinds, connect: connectHybrid, ...calls };
}
