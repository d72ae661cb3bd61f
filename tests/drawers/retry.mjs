// Asks the default generator until it gives an ID, and prints each error's code.
import { setTimeout as sleep } from "node:timers/promises";
import { nextIdString } from "rimeid";

for (;;) {
  try {
    console.log(nextIdString());
    break;
  } catch (error) {
    console.log(error.code);
    await sleep(10);
  }
}
