import type { Handle } from "../backends/backend.js";
import { announce, IdEmitter, LISTENERS } from "../events.js";
import type { IdGenerator } from "../id.js";
import { kindsCore } from "./core.js";

/** How to build a {@link Counter}. */
export interface CounterOptions {
  /** The first number. The default is 1. It only ever raises a counter that has a name. */
  start?: number | bigint | undefined;
  /** Keeps the counter in the state folder, for this user's processes. WebAssembly refuses it. */
  name?: string | undefined;
  /** The folder for the state file, in place of the user's default one. */
  stateDir?: string | undefined;
}

/** Counts 1, 2, 3. */
export class Counter extends IdEmitter<bigint> implements IdGenerator {
  readonly #core = kindsCore();
  readonly #handle: Handle;

  /** @throws {InvalidConfigError} for an option that is unknown or out of range. */
  constructor(options: CounterOptions = {}) {
    super();
    this.#handle = this.#core.build("counter.new", options);
    this.#core.releaseWith(this, "counter.release", this.#handle);
  }

  /** @throws {TimeExhaustedError} after 2^63 - 1. */
  nextId(): bigint {
    const { backend } = this.#core;
    if (!backend.nextCount(this.#handle)) this.#core.notice();
    return announce(this[LISTENERS], backend.mailbox().id[0]);
  }
}
