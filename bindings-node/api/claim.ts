import type { NodeLock } from "./backends/backend.js";
import { InvalidConfigError } from "./errors.js";

/** `Claim` in core/src/internal/claim.rs. */
export interface ClaimReply {
  name: string;
  message: string;
  isStrict: boolean;
}

/** A generator's use of its node, in a browser, where another tab or worker may use the same. */
export class Claim {
  readonly #lock: NodeLock;
  readonly #terms: ClaimReply;

  constructor(lock: NodeLock, terms: ClaimReply) {
    this.#lock = lock;
    this.#terms = terms;
    lock.count(1);
  }

  get isRefused(): boolean {
    return this.#terms.isStrict && this.#lock.isTaken;
  }

  /** Throws if a draw must fail, as far as is known yet. */
  check(): void {
    if (this.isRefused) throw new InvalidConfigError(this.#terms.message);
  }

  /** Waits for the browser's answer if that can change anything, and then checks. */
  async confirm(onRefusal?: () => void): Promise<void> {
    if (this.#terms.isStrict) await this.#lock.answered();
    if (this.isRefused) onRefusal?.();
    this.check();
  }

  /** Call it once. */
  release(): void {
    this.#lock.count(-1);
  }
}
