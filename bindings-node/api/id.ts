/** An ID: a `bigint`, decimal text, or a `number` of at most 2^53 - 1. */
export type IdLike = bigint | string | number;

/** Far past the core's limit, so that it still refuses the text, without a copy of all of it. */
const MOST_COPIED = 4096;

/** @internal */
export function clipped<T>(id: T): T | string {
  return typeof id === "string" && id.length > MOST_COPIED ? id.slice(0, MOST_COPIED) : id;
}

/** A moment: a `Date`, Unix milliseconds, or RFC 3339 text with a zone. */
export type Time = Date | number | string;

/** What every generator offers. Depend on it, and a test can pass `{ nextId: () => 1n }`. */
export interface IdGenerator<Id = bigint> {
  nextId(): Id;
}
