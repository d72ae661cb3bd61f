import { clipped } from "../id.js";
import { withMethods } from "../methods.js";
import { kindsCore } from "./core.js";

/** What a UUID holds. */
export interface UuidParts {
  /** In lower case, with hyphens. */
  readonly id: string;
  /** All of its 128 bits. */
  readonly integer: bigint;
  readonly version: number;
  /** When a version 7 UUID was made. Null for any other. */
  readonly timestamp: Date | null;
  /** The same, in Unix milliseconds. */
  readonly timestampMs: number | null;
  /** The integer is a string here, since JSON numbers lose digits. */
  toJSON(): Pick<UuidParts, "id" | "version" | "timestampMs"> & {
    integer: string;
    timestamp: string | null;
  };
}

/**
 * A UUID that starts with the time, as in RFC 9562. They rise strictly within a process.
 *
 * @throws {StateUnavailableError} where there is no secure randomness.
 */
export function uuid7(): string {
  const core = kindsCore();
  if (!core.backend.uuid7()) core.notice();
  return toText(core.backend.mailbox().uuid);
}

/**
 * A UUID of 122 random bits.
 *
 * @throws {StateUnavailableError} where there is no secure randomness.
 */
export function uuid4(): string {
  const core = kindsCore();
  if (!core.backend.uuid4()) core.notice();
  return toText(core.backend.mailbox().uuid);
}

/**
 * Reads a UUID of any version, from its 16 bytes or from text in any usual form.
 *
 * @throws {InvalidIdError} if it is not one.
 */
export function parseUuid(uuid: string | Uint8Array): UuidParts {
  const reply = kindsCore().call("uuid.parse", clipped(uuid));
  const timestamp = reply.timestampMs === null ? null : new Date(reply.timestampMs);
  const toJSON = () => ({ ...reply, timestamp: timestamp?.toISOString() ?? null });
  return withMethods({ ...reply, integer: BigInt(reply.integer), timestamp }, { toJSON });
}

const fromCodes = String.fromCharCode as (...codes: (number | undefined)[]) => string;

/** Spelt out, since a spread, a loop and a decoder each cost several times as much. */
function toText(b: Uint8Array): string {
  // biome-ignore format: one to a line would take 36
  return fromCodes(
    b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7], b[8], b[9], b[10], b[11],
    b[12], b[13], b[14], b[15], b[16], b[17], b[18], b[19], b[20], b[21], b[22], b[23],
    b[24], b[25], b[26], b[27], b[28], b[29], b[30], b[31], b[32], b[33], b[34], b[35],
  );
}
