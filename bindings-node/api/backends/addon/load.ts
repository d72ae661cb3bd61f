// Finds the addon, in an installed package or in a bundle.
//
// No `require` names a .node file: that fails the build in esbuild, webpack, Turbopack, Vite and
// Rollup, each of which wants a setting of its own. They all follow a `require` of a script, so
// the addon is also in one, which only a bundle ever runs. scripts/carry.mjs writes those.

import type { Backend, Handle, KindsBackend, SnowflakeBackend } from "../backend.js";
import { builtin } from "./builtins.js";
import { freeLeasesAtExit } from "./leases.js";
import { platformName } from "./platform.js";
import { type Carrier, unpack, unpackingFolders } from "./unpack.js";

export type CommonPart = Pick<
  Backend,
  "mailbox" | "variables" | "warn" | "note" | "lockOf" | "adapt"
>;
export type SlowPart = Pick<SnowflakeBackend, "call" | "connect" | "fill" | "draw" | "backfill">;
export type HotPart = Omit<SnowflakeBackend & KindsBackend, keyof (CommonPart & SlowPart)>;

/** Each leaves a UUID in the mailbox's `uuid`. */
export interface UuidSource {
  uuid7(): boolean;
  uuid4(): boolean;
}

/** Builds a generator on another thread, and passes the reply to `done`. */
export type Connect = (values: string, done: (reply: string) => void) => void;

export interface Addon extends Omit<SlowPart, "connect" | "draw"> {
  connect: Connect;
  draw(generator: Handle, count: number, done: (ids: BigUint64Array | string) => void): void;
  open(onWarning: () => void): HotPart & UuidSource & { buffer: ArrayBuffer };
  callKinds: Backend["call"];
  connectHybrid: Connect;
  connectDefault: Connect;
  afterRestore(): void;
  releaseLeases(): void;
  runCommand(args: string[]): number;
}

/** What `addons.js` exports. It gives the carrier, or else says what to install. */
type Addons = (platform: string) => Carrier | string;

type Loaded = { addon: Addon } | { addon?: undefined; problem: string; cause: unknown };

let loaded: Loaded | undefined;

/** Never throws, and tries only once. */
export function loadAddon(): Loaded {
  loaded ??= tryToLoad();
  return loaded;
}

function tryToLoad(): Loaded {
  const platform = platformName();
  try {
    const addon = load(platform);
    // Elsewhere the C library frees what is left, such as a worker's lease. On Windows, Node has a
    // C library of its own that the addon can't reach.
    if (process.platform === "win32") freeLeasesAtExit(addon);
    return { addon };
  } catch (cause) {
    const problem = `rimeid's addon for ${platform} can't be loaded (${firstLine(cause)})`;
    return { problem, cause };
  }
}

function firstLine(error: unknown): string {
  return String((error as Error).message).split("\n")[0] as string;
}

function load(platform: string): Addon {
  const carrier = (require("./addons.js") as Addons)(platform);
  if (typeof carrier === "string") throw new Error(carrier);
  const file = installedFile(carrier) ?? installedTwin(carrier, platform);
  if (file !== undefined) return requireFrom(file)(file);

  const failures: string[] = [];
  for (const folder of unpackingFolders()) {
    try {
      const copy = unpack(carrier, folder);
      return requireFrom(copy)(copy);
    } catch (error) {
      failures.push(firstLine(error));
    }
  }
  throw new Error(
    `this bundle must unpack it into a folder that allows writing and executing, so set TMPDIR to one: ${failures.join("; ")}`,
  );
}

function requireFrom(file: string): NodeJS.Require {
  return builtin("module").createRequire(file);
}

/** Nothing in a bundle. A package that has lost its addon is reported, and unpacks none. */
function installedFile(carrier: Carrier): string | undefined {
  const [{ existsSync }, { resolve }] = [builtin("fs"), builtin("path")];
  try {
    const file = resolve(carrier.file());
    return existsSync(file) || existsSync(resolve(file, "../packed-addon.js")) ? file : undefined;
  } catch {
    // An ES module has no `__dirname`.
    return undefined;
  }
}

/**
 * The same addon, if the program's own script can still import it, as under `next start`. That
 * needs no folder to write in, and is one library with any copy of rimeid that is not bundled.
 */
function installedTwin({ digest }: Carrier, platform: string): string | undefined {
  try {
    const script = builtin("fs").realpathSync(process.argv[1] as string);
    const manifest = requireFrom(script).resolve("rimeid/package.json");
    const twin = (requireFrom(manifest)("./lib/node/addons.js") as Addons)(platform) as Carrier;
    const isTwin = twin.digest === digest && builtin("fs").existsSync(twin.file());
    return isTwin ? twin.file() : undefined;
  } catch {
    return undefined;
  }
}
