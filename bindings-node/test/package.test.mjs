import assert from "node:assert/strict";
import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { load, newFolder, project, root } from "./support/package.mjs";
import { run } from "./support/processes.mjs";

function copyOfProject() {
  const folder = newFolder();
  cpSync(project, folder, { recursive: true });
  return folder;
}

test("import and require give the same things, for every entry", async () => {
  const source = `import assert from "node:assert/strict";
    import { createRequire } from "node:module";
    for (const entry of ["rimeid", "rimeid/wasm", "rimeid/compat/snowflake-id"]) {
      assert.deepEqual({ ...(await import(entry)) }, { ...createRequire(process.cwd() + "/")(entry) });
    }`;
  await run(process.execPath, ["--input-type=module", "--eval", source]);
  assert.deepEqual(Object.keys(load("rimeid")), Object.keys(load("rimeid/wasm")));
});

test("WebAssembly has no default node", () => {
  assert.throws(load("rimeid/wasm").nextId, { code: "INVALID_CONFIG", message: /UUIDv7/ });
});

test("a missing addon is an error at import, never a change of scope", async () => {
  const cwd = copyOfProject();
  const folder = join(cwd, "node_modules/rimeid/lib/node");
  for (const name of readdirSync(folder)) if (name.endsWith(".node")) rmSync(join(folder, name));
  const source = `assert.throws(() => require("rimeid"), { code: "INVALID_CONFIG", message: /rimeid.wasm/ });
    new (require("rimeid/wasm").Generator)({ node: 1 }).nextId();`;
  await run(process.execPath, ["--eval", source], { cwd });
});

test("the types serve ES modules, CommonJS and bundlers, with no types of Node's", async () => {
  const cwd = copyOfProject();
  const usage = join(root, "bindings-node/test/types/usage.ts");
  for (const name of ["usage.mts", "usage.cts"]) cpSync(usage, join(cwd, name));
  const tsc = [join(root, "node_modules/typescript/bin/tsc"), "--strict", "--noEmit"];
  for (const module of ["node16", "preserve"]) {
    const settings = ["--module", module, "--target", "es2022", "--lib", "es2022,dom"];
    await run(process.execPath, [...tsc, ...settings, "usage.mts", "usage.cts"], { cwd });
  }
});
