// The build swaps this file for addon.ts in the Node entry.

export { openKinds } from "./wasm/kinds.js";
export { afterRestore, releaseLeases } from "./wasm/lifecycle.js";
export { openSnowflakes } from "./wasm/snowflakes.js";
