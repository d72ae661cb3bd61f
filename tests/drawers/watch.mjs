import { setTimeout } from "node:timers/promises";
import { Generator } from "rimeid";

const ids = new Generator();
while (ids.nextId() && !ids.status().possibleDuplicates) await setTimeout(10);
ids.nextId();
console.log(ids.status().possibleDuplicates);
