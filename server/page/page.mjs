import { own, presets } from "./layouts.js";

const OWN = "this server";
const EXAMPLE = { id: "175928847299117063", layout: "discord" };

const byId = (id) => document.getElementById(id);
const [input, choice] = [byId("id"), byId("layout")];

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** The fields from the top bit down, leaving out those that the layout lacks. */
function fieldsOf(layout, parts) {
  const { timeBits, nodeBits, sequenceBits, datacenterBits, tickMs, epochMs } = layout;
  const field = (name, bits, value, meaning) => ({ name, bits, value, meaning });
  const unit = tickMs === 1 ? "Milliseconds" : `Ticks of ${tickMs} ms`;
  const since = `${unit} since ${new Date(epochMs).toISOString()}`;
  const sequence = [field("sequence", sequenceBits, parts.sequence, "Its place within the tick")];
  const node = datacenterBits
    ? [
        field("datacenter", datacenterBits, parts.datacenter, `The top of node ${parts.node}`),
        field("worker", nodeBits - datacenterBits, parts.worker, `The rest of node ${parts.node}`),
      ]
    : [field("node", nodeBits, parts.node, "The generator that made it")];
  return [
    field("unused", 64 - timeBits - nodeBits - sequenceBits, 0, "Always zero"),
    field("time", timeBits, (parts.timestampMs - epochMs) / tickMs, since),
    ...(layout.sequenceAboveNode ? [...sequence, ...node] : [...node, ...sequence]),
  ].filter(({ bits }) => bits > 0);
}

function draw(layout, parts) {
  const fields = fieldsOf(layout, parts);
  const owners = fields.flatMap(({ name, bits }) => Array(bits).fill(name));
  const digits = [...parts.id.toString(2).padStart(64, "0")];
  byId("bits").replaceChildren(
    ...digits.map((bit, at) => element("span", bit, `${owners[at]}${bit === "1" ? " set" : ""}`)),
  );
  byId("fields").replaceChildren(
    ...fields.map(({ name, bits, value, meaning }) => {
      const row = element("tr", "", name);
      row.append(element("th", name), ...[bits, value, meaning].map((text) => element("td", text)));
      return row;
    }),
  );
  const local = parts.timestamp.toLocaleString([], { dateStyle: "full", timeStyle: "long" });
  const doubt = layout.isValid(parts.id) ? "" : ". That is in the future: try another layout.";
  byId("date").textContent = parts.timestamp.toISOString();
  byId("local").textContent = local + doubt;
}

function update(Layout) {
  byId("problem").textContent = "";
  byId("result").hidden = true;
  input.ariaInvalid = "false";
  if (input.value.trim() === "") return;
  try {
    const layout = new Layout(choice.value === OWN ? own : choice.value);
    draw(layout, layout.parse(input.value));
    byId("result").hidden = false;
  } catch (error) {
    byId("problem").textContent = error.message;
    input.ariaInvalid = "true";
  }
}

choice.append(...[OWN, ...presets].map((name) => element("option", name)));
byId("form").addEventListener("submit", (event) => event.preventDefault());
input.focus();

import("./snowflakes.js").then(
  ({ Layout }) => {
    byId("form").addEventListener("input", () => update(Layout));
    byId("example").addEventListener("click", () => {
      [input.value, choice.value] = [EXAMPLE.id, EXAMPLE.layout];
      update(Layout);
    });
    update(Layout);
  },
  () => {
    byId("problem").textContent =
      "The decoder did not load: this server may have been built without WebAssembly. " +
      "/api/v1/parse?id= gives the same fields.";
  },
);
