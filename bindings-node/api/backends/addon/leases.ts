// What is logged of leases, and freeing them while JavaScript can still log that.

import { builtin } from "./builtins.js";
import type { Addon } from "./load.js";

/** It is on the addon, which is one object however often a development server reloads this. */
const FREES_AT_EXIT = Symbol.for("rimeid.freesAtExit");

/** Shows a message that is less than a warning, if `NODE_DEBUG` names rimeid. */
export function note(message: string): void {
  builtin("util").debuglog("rimeid")("%s", message);
}

export function freeLeasesAtExit(addon: Addon & { [FREES_AT_EXIT]?: true }): void {
  if (addon[FREES_AT_EXIT] || !builtin("worker_threads").isMainThread) return;
  addon[FREES_AT_EXIT] = true;
  process.on("exit", () => {
    addon.releaseLeases();
    const { warnings, notes }: Record<"warnings" | "notes", string[]> = JSON.parse(
      addon.call("notices", ""),
    );
    for (const message of notes) note(message);
    // `emitWarning` would wait for a tick that never comes.
    for (const message of warnings) {
      process.emit("warning", Object.assign(new Error(message), { name: "RimeidWarning" }));
    }
  });
}
