import * as backend from "./backends/wasm.js";

/**
 * Call this first when the process resumes from a snapshot that may be restored more than once.
 * Randomness is reseeded, and each lease counts as lost: the next draw takes a new one.
 */
export function afterRestore(): void {
  backend.afterRestore();
}

/**
 * Frees every node that this process has leased, blocking for up to 2 s. Generators stay open, and
 * a later draw takes a new lease. A normal exit does this by itself, but death by a signal does not.
 */
export function releaseLeases(): void {
  backend.releaseLeases();
}
