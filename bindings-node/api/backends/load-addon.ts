// Each `require` is spelt out inside a `try`, so that a bundler can follow it and can do without it.

import { InvalidConfigError } from "../errors.js";
import { platformName } from "./platform.js";

/** The addon that was built into this package, or else the platform's optional package. */
export function loadAddon(): unknown {
  const platform = platformName();
  const own = fromThisPackage(platform);
  const found = isMissing(own) ? fromOptionalPackage(platform) : own;
  if (found !== undefined && !(found instanceof Error)) return found;

  const problem = isMissing(found) ? whatToInstall(platform, found) : String(found).split("\n")[0];
  throw new InvalidConfigError(
    `rimeid's addon for ${platform} can't be loaded (${problem}). Keep the package out of server ` +
      'bundles. Or import "rimeid/wasm", which shares no state, so that every process and thread ' +
      "needs a node of its own",
    { cause: found ?? own },
  );
}

function isMissing(found: unknown): boolean {
  return found === undefined || (found as { code?: string }).code === "MODULE_NOT_FOUND";
}

function whatToInstall(platform: string, found: unknown): string {
  if (found === undefined) return "none is prebuilt: install rimeid from a clone, on this platform";
  return (
    `this copy of rimeid has none, and @rimeid/${platform} is not installed: install rimeid on ` +
    "this platform, with its optional dependencies"
  );
}

/** Gives the addon, or the error. */
function fromThisPackage(platform: string): unknown {
  try {
    switch (platform) {
      case "linux-x64-gnu":
        return require("./rimeid.linux-x64-gnu.node");
      case "linux-arm64-gnu":
        return require("./rimeid.linux-arm64-gnu.node");
      case "linux-x64-musl":
        return require("./rimeid.linux-x64-musl.node");
      case "linux-arm64-musl":
        return require("./rimeid.linux-arm64-musl.node");
      case "darwin-arm64":
        return require("./rimeid.darwin-arm64.node");
      case "darwin-x64":
        return require("./rimeid.darwin-x64.node");
      case "win32-x64":
        return require("./rimeid.win32-x64.node");
      default:
        return require("./rimeid.other.node");
    }
  } catch (error) {
    return error;
  }
}

/** Gives the addon, the error, or nothing for a platform that has no package. */
function fromOptionalPackage(platform: string): unknown {
  try {
    switch (platform) {
      case "linux-x64-gnu":
        return require("@rimeid/linux-x64-gnu");
      case "linux-arm64-gnu":
        return require("@rimeid/linux-arm64-gnu");
      case "linux-x64-musl":
        return require("@rimeid/linux-x64-musl");
      case "linux-arm64-musl":
        return require("@rimeid/linux-arm64-musl");
      case "darwin-arm64":
        return require("@rimeid/darwin-arm64");
      case "darwin-x64":
        return require("@rimeid/darwin-x64");
      case "win32-x64":
        return require("@rimeid/win32-x64");
      default:
        return undefined;
    }
  } catch (error) {
    return error;
  }
}
