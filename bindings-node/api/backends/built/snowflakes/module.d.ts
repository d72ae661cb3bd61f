// Written by bindings-wasm/scripts/module.mjs, in one form for each kind of runtime.

export function compile(): WebAssembly.Module;
/** Differs between any two builds. */
export const fingerprint: string;
