import { clipped, type IdLike, type Time } from "../id.js";
import { snowflakeCore } from "./core.js";
import type { Operations } from "./operations.js";
import { type Parts, parseIn } from "./parts.js";

/** The name of a layout that rimeid knows. */
export type Preset =
  | "default"
  | "twitter"
  | "discord"
  | "instagram"
  | "sonyflake"
  | "sonyflake2"
  | "mastodon"
  | "tsid"
  | "baidu"
  | "eon"
  | "js53";

/** Changes to a layout. The widths make at most 64 bits in all. */
export interface LayoutFields {
  /** The layout to start from. */
  preset?: LayoutLike;
  timeBits?: number;
  nodeBits?: number;
  sequenceBits?: number;
  /** How many of the node's top bits are the datacenter. The rest are the worker. */
  datacenterBits?: number;
  tickMs?: number;
  /** The start of tick 0. */
  epochMs?: Time;
  /** Puts the sequence above the node, as Sonyflake does. */
  sequenceAboveNode?: boolean;
}

/** A layout, a preset's name, or changes to the default layout. */
export type LayoutLike = Layout | Preset | (string & {}) | LayoutFields;

/**
 * Which bits of an ID hold what. Its fields survive `JSON.stringify` and `postMessage`, and the
 * result is accepted wherever a layout is.
 */
export class Layout {
  declare readonly timeBits: number;
  declare readonly nodeBits: number;
  declare readonly sequenceBits: number;
  /** How many of the node's top bits are the datacenter. The rest are the worker. */
  declare readonly datacenterBits: number;
  declare readonly tickMs: number;
  /** The start of tick 0, in Unix milliseconds. */
  declare readonly epochMs: number;
  declare readonly sequenceAboveNode: boolean;

  readonly #core = snowflakeCore();
  readonly #built: ReturnType<Operations["layout"]>;

  /** @throws {InvalidConfigError} for an unknown preset, or a field that is unknown or out of range. */
  constructor(preset: LayoutLike = "default", fields: LayoutFields = {}) {
    this.#built = this.#core.call("layout", preset, fields);
    this.#core.releaseWith(this, "releaseLayout", this.#built.handle);
    Object.freeze(Object.assign(this, this.#built.fields));
  }

  /** The name of the preset that has these fields, or `custom`. */
  get name(): string {
    return this.#built.name;
  }

  get maxNode(): number {
    return this.#built.maxNode;
  }

  get maxSequence(): number {
    return this.#built.maxSequence;
  }

  /** The first moment that the layout can't hold. */
  get endsAt(): Date {
    return new Date(this.#built.endsAtMs);
  }

  /**
   * Splits an ID into its fields.
   *
   * @throws {InvalidIdError} if it is not a whole number that fits the layout.
   */
  parse(id: IdLike): Parts {
    return parseIn(this.#core, this.#built.handle, id);
  }

  /** Whether a value is an ID that fits, dated at most a second ahead unless `relaxed`. */
  isValid(value: unknown, options?: { relaxed?: boolean }): boolean {
    return this.#core.call("isValid", this.#built.handle, clipped(value), options?.relaxed);
  }

  /**
   * The ID with these fields. Nothing makes it unique: it is for queries, tests and backfills.
   *
   * @throws {InvalidArgumentError} if a field is outside the layout's range.
   */
  compose(time: Time, node = 0, sequence = 0): bigint {
    return BigInt(this.#core.call("compose", this.#built.handle, time, node, sequence));
  }

  /**
   * The lowest and highest ID of a time span, for a SQL `BETWEEN`. Both ends are inclusive.
   *
   * @throws {InvalidArgumentError} if the span is reversed, or wholly outside the layout's lifetime.
   */
  bounds(start: Time, end: Time): [low: bigint, high: bigint] {
    const { low, high } = this.#core.call("bounds", this.#built.handle, start, end);
    return [BigInt(low), BigInt(high)];
  }
}
