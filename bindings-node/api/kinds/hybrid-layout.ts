import { clipped, type IdLike } from "../id.js";
import type { Encoding } from "../snowflakes/encoding.js";
import { kindsCore, wideId } from "./core.js";
import { type Dated, dated } from "./dated.js";
import type { HybridReply } from "./operations.js";

/** The widths of a hybrid ID's fields, from the top. They make at most 128 bits in all. */
export interface HybridWidths {
  /** Unix milliseconds. The default is 42. */
  timeBits?: number | undefined;
  /** The default is 12. */
  nodeBits?: number | undefined;
  /** The upper random field. The default is 5. */
  entropyBits?: number | undefined;
  /** The lower random field. The default is 10. */
  randomBits?: number | undefined;
  /** The default is 12. */
  sequenceBits?: number | undefined;
}

export interface HybridFields {
  /** The ID as it was given, so still masked if it was. */
  readonly id: bigint;
  readonly timestampMs: number;
  readonly node: number;
  /** The upper random field. */
  readonly entropy: number;
  /** The lower random field. */
  readonly random: number;
  /** The ID's place within its millisecond. */
  readonly sequence: number;
}

/** The fields of a hybrid ID. */
export interface HybridParts extends HybridFields, Dated<HybridFields> {}

/** @internal */
export function toHybridParts(reply: HybridReply): HybridParts {
  return dated({ ...reply, id: BigInt(reply.id) });
}

/** Reads and encodes hybrid IDs without a generator, and so without a node. */
export class HybridLayout {
  declare readonly timeBits: number;
  declare readonly nodeBits: number;
  declare readonly entropyBits: number;
  declare readonly randomBits: number;
  declare readonly sequenceBits: number;

  readonly #bits: number;

  /** @throws {InvalidConfigError} for a width that is unknown or out of range. */
  constructor(widths: HybridWidths = {}) {
    const { bits, fields } = kindsCore().call("hybrid.layout", widths);
    this.#bits = bits;
    Object.freeze(Object.assign(this, fields));
  }

  /** Bits in all. */
  get bits(): number {
    return this.#bits;
  }

  /**
   * Splits an ID into its fields.
   *
   * @throws {InvalidIdError} if it is not a whole number that fits the layout.
   */
  parse(id: IdLike): HybridParts {
    return toHybridParts(kindsCore().call("hybrid.parse", this, wideId(id)));
  }

  /** Whether a value is an ID that fits, dated at most a second ahead unless `relaxed`. */
  isValid(value: unknown, options?: { relaxed?: boolean }): boolean {
    return kindsCore().call("hybrid.isValid", this, wideId(value), options?.relaxed);
  }

  /** Writes an ID as text. An encoding that pads does so to the width of the largest ID. */
  encode(id: IdLike, encoding: Encoding = "decimal"): string {
    return kindsCore().call("hybrid.encode", this, wideId(id), encoding);
  }

  /**
   * Reads an ID from text.
   *
   * @throws {InvalidIdError} for a foreign character, or a value wider than the layout.
   */
  decode(text: string, encoding: Encoding = "decimal"): bigint {
    return BigInt(kindsCore().call("hybrid.decode", this, clipped(text), encoding));
  }
}
