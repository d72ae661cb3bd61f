import { text } from "node:stream/consumers";
import { nextId } from "rimeid";

nextId();
console.error("ready");
await text(process.stdin);
console.log(Array.from({ length: Number(process.argv[2]) }, () => nextId()).join("\n"));
