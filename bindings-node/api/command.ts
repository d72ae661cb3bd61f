#!/usr/bin/env node
// The `rimeid` command, which is compiled into the addon. It uses the standard streams directly:
// opening `process.stdout` would make a pipe non-blocking under it.

import { runCommand } from "./backends/addon.js";

// Removing a signal's last listener also removes Node's own handler, which the command's would call.
for (const signal of ["SIGINT", "SIGTERM"]) {
  const listener = () => {};
  process.on(signal, listener).off(signal, listener);
}

process.exitCode = runCommand(process.argv.slice(2));
