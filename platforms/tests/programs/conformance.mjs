// Runs the conformance file against the installed addon. Its arguments are the checks and the file.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const [checks, file] = process.argv.slice(2);
const { failuresOf } = await import(pathToFileURL(checks));
const rimeid = createRequire(import.meta.url)("rimeid");
const failures = failuresOf(rimeid, JSON.parse(readFileSync(file, "utf8")), process.env);
console.log(JSON.stringify(failures));
