import { InvalidArgumentError } from "./errors.js";

/** @internal */
type Listeners<Id> = readonly ((id: Id) => void)[] | undefined;

/** @internal Not a private field, since the subclasses read it. */
export const LISTENERS: unique symbol = Symbol("listeners");

/** Tells listeners of each ID that a generator makes. */
export abstract class IdEmitter<Id> {
  /** @internal Replaced and never changed, so that a listener may add or remove others. */
  protected [LISTENERS]: Listeners<Id> = undefined;

  /**
   * Calls `listener` with each ID, those of batches too, before the ID is returned. If the listener
   * throws, so does the draw, and its ID goes unused.
   */
  on(event: "idGenerated", listener: (id: Id) => void): this {
    check(event, listener);
    this[LISTENERS] = [...(this[LISTENERS] ?? []), listener];
    return this;
  }

  /** Undoes one call of {@link on}. */
  off(event: "idGenerated", listener: (id: Id) => void): this {
    check(event, listener);
    const place = this[LISTENERS]?.lastIndexOf(listener);
    const rest = this[LISTENERS]?.filter((_, index) => index !== place);
    this[LISTENERS] = rest?.length ? rest : undefined;
    return this;
  }
}

function check(event: unknown, listener: unknown): void {
  if (event !== "idGenerated") throw new InvalidArgumentError('the only event is "idGenerated"');
  if (typeof listener !== "function") {
    throw new InvalidArgumentError(`a listener is a function, not of type ${typeof listener}`);
  }
}

/** @internal */
export function announce<Id>(listeners: Listeners<Id>, id: Id): Id {
  if (listeners !== undefined) for (const listener of listeners) listener(id);
  return id;
}

/** @internal */
export function announceAll<Id, Ids extends Iterable<Id>>(listeners: Listeners<Id>, ids: Ids): Ids {
  if (listeners !== undefined) for (const id of ids) announce(listeners, id);
  return ids;
}
