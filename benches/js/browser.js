// rimeid beside @sapphire/snowflake in Chromium. Prints one JSON line a measurement.

import { cpSync } from "node:fs";
import { join } from "node:path";
import { launch, resultOf } from "../../bindings-wasm/test/support/chromium.mjs";
import { newSite } from "../../bindings-wasm/test/support/site.mjs";

/** A page's timer is fine enough for a burst only under these. */
const ISOLATED = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

const site = newSite({
  "index.html": '<!doctype html><script type="module" src="page.js"></script>',
});
for (const name of ["page.js", "measure.js", "node_modules/@sapphire"]) {
  cpSync(new URL(name, import.meta.url), join(site, name), { recursive: true });
}
const browser = await launch();
try {
  for (const result of await resultOf(browser, site, "index.html", ISOLATED)) {
    console.log(JSON.stringify({ language: "Browser", ...result }));
  }
} finally {
  await browser.close();
}
