// The core is opened at first use, so that importing runs nothing.

import type { KindsBackend } from "../backends/backend.js";
import { openKinds } from "../backends/wasm.js";
import { Core } from "../core.js";
import { clipped } from "../id.js";
import type { Operations } from "./operations.js";

export type KindsCore = Core<KindsBackend, Operations>;

let opened: KindsCore | undefined;

export function kindsCore(): KindsCore {
  opened ??= new Core(openKinds);
  return opened;
}

/** The core's integers are signed, so an ID that needs all of 128 bits goes as text. */
export function wideId(id: unknown): unknown {
  const isWide = typeof id === "bigint" && id >> 126n !== 0n && BigInt.asUintN(128, id) === id;
  return isWide ? String(id) : clipped(id);
}
