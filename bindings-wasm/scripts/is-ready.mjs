// Exits with 0 if the WebAssembly modules can be built here.

import { findToolchain } from "./toolchain.mjs";

process.exitCode = findToolchain().missing ? 1 : 0;
