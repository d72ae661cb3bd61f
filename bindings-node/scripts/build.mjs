// Builds the npm package into lib/. npm runs this when it installs from a folder or from git.
//
//   lib/node/        CommonJS bundles over the addon and over WebAssembly, each with an ESM wrapper,
//                    so that `import` and `require` give the same classes; and the command
//   lib/browser/     ES modules that need no bundler, one for each source file, so that a bundler
//                    can drop what is not used
//   lib/workerd/     the same, but importing .wasm files, since workerd compiles nothing at run time
//   lib/standalone/  the Snowflake API in one minified ES module, for a page with no build step
//   lib/types/       one set of declarations for all of them

import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import * as wasm from "../../bindings-wasm/scripts/module.mjs";
import { findToolchain } from "../../bindings-wasm/scripts/toolchain.mjs";
import { buildLibraries, inRoot, outputOf, run } from "./commands.mjs";

const require = createRequire(import.meta.url);
const [node, browser, workerd, types] = ["node", "browser", "workerd", "types"].map((name) =>
  inRoot("lib", name),
);

const NODE_ONLY = [
  "backends/addon.js",
  "backends/load-addon.js",
  "backends/platform.js",
  "command.js",
];
const FOR_NODE = {
  platform: "node",
  target: "node20",
  external: ["*.node", "@rimeid/*"],
  logOverride: { "commonjs-variable-in-esm": "silent" },
};

/** npm does not install the devDependencies of a folder that it links. */
function installCompilers() {
  const wanted = Object.keys(require("../../package.json").devDependencies);
  if (wanted.every((name) => existsSync(inRoot("node_modules", name, "package.json")))) return;
  console.error(`rimeid: installing ${wanted.join(", ")} to build with`);
  const args = ["ci", "--ignore-scripts", "--include=dev", "--include=optional", "--no-audit"];
  // These override what the outer npm hands down to its scripts.
  args.push("--global=false", "--location=project", "--dry-run=false", `--prefix=${inRoot()}`);
  const npm = process.env.npm_execpath;
  if (npm?.endsWith("npm-cli.js")) run(process.execPath, [npm, ...args]);
  else if (process.platform === "win32") run("cmd.exe", ["/d", "/c", "npm", ...args]);
  else run("npm", args);
}

function compileTypeScript() {
  const tsc = inRoot("node_modules/typescript/bin/tsc");
  const folders = ["--outDir", browser, "--declarationDir", types];
  run(process.execPath, [tsc, "--project", "bindings-node", ...folders]);
  for (const entry of ["index", "compat/snowflake-id"]) {
    writeFileSync(join(types, `${entry}.d.mts`), `export * from "./${basename(entry)}.js";\n`);
  }
  writeFileSync(join(browser, "package.json"), '{ "type": "module", "sideEffects": false }\n');
}

/** The file that the loader will look for on this platform. */
async function addonName() {
  const { platformName } = await import(pathToFileURL(join(browser, "backends/platform.js")));
  const loader = readFileSync(join(browser, "backends/load-addon.js"), "utf8");
  const name = `rimeid.${platformName()}.node`;
  return loader.includes(name) ? name : "rimeid.other.node";
}

function bundle(options) {
  return require("esbuild").build({ absWorkingDir: browser, bundle: true, ...options });
}

/** `swap` is a pattern of imports, and what they resolve to instead. */
async function bundleForNode(name, entry, swap) {
  const setup = (build) => build.onResolve({ filter: swap.filter }, () => swap.to);
  const plugins = swap ? [{ name: "swap", setup }] : [];
  const options = { ...FOR_NODE, entryPoints: [entry], plugins };
  await bundle({ ...options, format: "cjs", outfile: join(node, `${name}.js`) });
  const { metafile } = await bundle({ ...options, format: "esm", metafile: true, write: false });
  const names = Object.values(metafile.outputs)[0].exports.join(", ");
  const wrapper = `import api from "./${name}.js";\nexport const { ${names} } = api;\n`;
  writeFileSync(join(node, `${name}.mjs`), wrapper);
}

if (outputOf("cargo", ["--version"]) === undefined) {
  console.error("rimeid: building from source needs Rust: install it from https://rustup.rs");
  process.exit(1);
}
installCompilers();
const [addon] = buildLibraries(["rimeid-node"], { args: ["--release"] });
const toolchain = findToolchain();
const modules = toolchain.missing ? undefined : wasm.buildWasm(toolchain);

rmSync(inRoot("lib"), { recursive: true, force: true });
mkdirSync(node, { recursive: true });
compileTypeScript();
cpSync(addon, join(node, await addonName()));
cpSync(browser, workerd, { recursive: true });
const [embedded, imported] = [browser, workerd].map((folder) => join(folder, "backends/built"));
if (modules) {
  wasm.writeEmbedded(embedded, modules);
  wasm.writeImported(imported, modules);
  const outfile = inRoot("lib/standalone/snowflakes.js");
  await bundle({ entryPoints: ["snowflakes/index.js"], format: "esm", minify: true, outfile });
} else {
  const message =
    `rimeid was built without WebAssembly, as ${toolchain.missing} was not found. It works in ` +
    "Node, but not in browsers or as rimeid/wasm: for those, install the tarball that " +
    "`make npm-package` writes";
  for (const folder of [embedded, imported]) wasm.writeLeftOut(folder, message);
  console.error(message);
}
await bundleForNode("wasm", "index.js");
await bundleForNode("addon", "index.js", {
  filter: /backends\/wasm\.js$/,
  to: { path: join(browser, "backends/addon.js") },
});
await bundleForNode("snowflake-id", "compat/snowflake-id.js", {
  filter: /\/index\.js$/,
  to: { path: "./addon.js", external: true },
});
await bundle({ ...FOR_NODE, entryPoints: ["command.js"], format: "cjs", outdir: node });
for (const file of NODE_ONLY) {
  for (const folder of [browser, workerd]) rmSync(join(folder, file));
}
