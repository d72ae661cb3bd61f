// The generator and layout that the environment configures, for calls that name none.

import { DEFAULT, type Handle } from "../backends/backend.js";
import type { IdLike } from "../id.js";
import { type SnowflakeCore, snowflakeCore } from "./core.js";
import { Layout, type LayoutLike } from "./layout.js";
import { type Parts, parseIn } from "./parts.js";

let withGenerator: SnowflakeCore | undefined;
let defaultLayout: Handle | undefined;
const presets = new Map<unknown, Layout>();

function configured(): SnowflakeCore {
  const core = snowflakeCore();
  core.call("defaultGenerator", core.backend.variables());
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

/** {@link nextId} in decimal, as JSON needs it. */
export function nextIdString(): string {
  return nextId().toString();
}

/**
 * Splits an ID into its fields. Without a layout, it uses that of {@link nextId}.
 *
 * @throws {InvalidIdError} if it is not a whole number that fits the layout.
 */
export function parse(id: IdLike, layout?: LayoutLike): Parts {
  if (layout !== undefined) return toLayout(layout).parse(id);
  const core = snowflakeCore();
  defaultLayout ??= core.call("defaultLayout", core.backend.variables());
  return parseIn(core, defaultLayout, id);
}

function toLayout(wanted: LayoutLike): Layout {
  const known = wanted instanceof Layout ? wanted : presets.get(wanted);
  if (known !== undefined) return known;
  const layout = new Layout(wanted);
  // Only exact names are kept, so that the map is bounded.
  if (wanted === layout.name) presets.set(wanted, layout);
  return layout;
}
