import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertRising, load, newFolder } from "./support/package.mjs";
import { calling, inProcess, run, until } from "./support/processes.mjs";

const { Generator } = load("rimeid");

function filesIn(folder) {
  return readdirSync(folder).map((name) => join(folder, name));
}

test("a damaged state file is named, and left as it is", async () => {
  const damages = [() => Buffer.of(), (good) => good.subarray(0, 9), (good) => good.fill(0x7f)];
  for (const damage of damages) {
    const stateDir = newFolder();
    await inProcess((rimeid) => rimeid.nextIdString(), { env: { RIMEID_STATE_DIR: stateDir } });
    const [file] = filesIn(stateDir);
    const damaged = damage(readFileSync(file));
    writeFileSync(file, damaged);
    assert.throws(
      () => new Generator({ stateDir }),
      ({ code, message }) => code === "STATE_UNAVAILABLE" && message.includes(file),
    );
    assert.deepEqual(readFileSync(file), damaged);
  }
});

test("a state file that is deleted in use comes back, with a warning", async () => {
  const stateDir = newFolder();
  const generator = new Generator({ stateDir });
  const warnings = [];
  process.on("warning", (warning) => warnings.push(warning));
  const ids = [generator.nextId()];
  for (const file of filesIn(stateDir)) rmSync(file);
  await until(() => ids.push(generator.nextId()) && warnings.length && filesIn(stateDir).length);
  assertRising([...ids, new Generator({ stateDir }).nextId()]);
  assert.equal(warnings[0].name, "RimeidWarning");
});

test("an unusable stateDir is an error", () => {
  const file = join(newFolder(), "file");
  writeFileSync(file, "");
  assert.throws(() => new Generator({ stateDir: join(file, "state") }), {
    code: "STATE_UNAVAILABLE",
  });
});

test("a warning reaches process.emitWarning once, and its listener may draw", async () => {
  const program = async (rimeid) => {
    const seen = [];
    process.on("warning", ({ name, message }) => seen.push([name, message, rimeid.nextIdString()]));
    await rimeid.Generator.connect();
    rimeid.nextId();
    await new Promise((resolve) => setTimeout(resolve, 50));
    return seen;
  };
  const seen = await inProcess(program, { env: { RIMEID_SPRED: "true" } });
  assert.equal(seen.length, 1);
  assert.match(seen[0].join(" "), /^RimeidWarning .*did you mean RIMEID_SPREAD/);
});

for (const entry of ["rimeid", "rimeid/wasm"]) {
  test(`${entry} warns of a layout's end, even in a script that ends at once`, async () => {
    const program = ({ Generator }) => {
      const layout = { timeBits: 30, epochMs: Date.now() - 1000 };
      return new Generator({ node: 1, layout }).nextIdString();
    };
    const { stderr } = await run(process.execPath, calling(program, null, entry));
    assert.match(stderr, /^(\(node:\d+\) RimeidWarning|rimeid): .*layout/);
  });
}
