import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  conformance,
  newFolder,
  project,
  root,
} from "../../../bindings-node/test/support/package.mjs";

/** A user's project: the installed package, the portable tests, and `files`. */
export function newSite(files) {
  const folder = newFolder();
  cpSync(project, folder, { recursive: true });
  cpSync(join(root, "bindings-node/test/portable"), folder, { recursive: true });
  const rows = `export default ${JSON.stringify(conformance)};`;
  for (const [name, text] of Object.entries({ "rows.mjs": rows, ...files })) {
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** The start of a module that can call `tour(api, rows)`. */
export function importing(entry) {
  return `import * as api from "${entry}";
    import rows from "./rows.mjs";
    import { tour } from "./tour.mjs";`;
}

export const PASSED = { scope: "process", failures: [] };
