import type { Handle, Mailbox } from "../backends/backend.js";
import { clipped, type IdLike } from "../id.js";
import { type SnowflakeCore, snowflakeCore, toId } from "./core.js";

/** The fields of an ID. */
export interface Parts {
  readonly id: bigint;
  /** The start of the ID's tick. */
  readonly timestamp: Date;
  /** The same, in Unix milliseconds. */
  readonly timestampMs: number;
  /** The whole node number. */
  readonly node: number;
  /** The node's top `datacenterBits`; 0 in a layout with none. */
  readonly datacenter: number;
  /** The rest of the node. */
  readonly worker: number;
  /** The ID's place within its tick. */
  readonly sequence: number;
  /** Whether the ID is older than this by the system clock. */
  isExpired(maxAgeMs: number): boolean;
  /** The ID is a string here, since JSON numbers lose digits. */
  toJSON(): Omit<Parts, "id" | "timestamp" | "isExpired" | "toJSON"> & {
    id: string;
    timestamp: string;
  };
}

class SnowflakeParts implements Parts {
  // Declared only, so that no field is first set to undefined, which makes building one slower.
  declare readonly id: bigint;
  declare readonly timestampMs: number;
  declare readonly node: number;
  declare readonly datacenter: number;
  declare readonly worker: number;
  declare readonly sequence: number;

  constructor(id: bigint, { timestampMs, fields }: Mailbox) {
    this.id = id;
    this.timestampMs = timestampMs[0];
    this.node = fields[0];
    this.datacenter = fields[1];
    this.worker = fields[2];
    this.sequence = fields[3];
  }

  // Made on demand, since a Date costs as much as all the rest.
  get timestamp(): Date {
    return new Date(this.timestampMs);
  }

  isExpired(maxAgeMs: number): boolean {
    return snowflakeCore().call("isExpired", this.timestampMs, maxAgeMs);
  }

  toJSON(): ReturnType<Parts["toJSON"]> {
    return { ...this, id: String(this.id), timestamp: this.timestamp.toISOString() };
  }

  [Symbol.for("nodejs.util.inspect.custom")](): object {
    return { ...this, timestamp: this.timestamp };
  }
}

/** @internal */
export function parseIn(core: SnowflakeCore, layout: Handle, id: IdLike): Parts {
  const { backend } = core;
  if (typeof id === "string") {
    if (!backend.parseText(layout, clipped(id))) core.notice();
    const mailbox = backend.mailbox();
    return new SnowflakeParts(mailbox.id[0], mailbox);
  }
  const exact = toId(core, id);
  backend.mailbox().id[0] = exact;
  if (!backend.parse(layout)) core.notice();
  return new SnowflakeParts(exact, backend.mailbox());
}
