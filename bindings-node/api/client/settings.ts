// A client's arguments. No message here repeats one, since either might hold a secret.

import { InvalidArgumentError, InvalidConfigError } from "../errors.js";

/** How to build a `Client`. */
export interface ClientOptions {
  /** An API key, or an OAuth 2.0 token. */
  apiKey?: string | undefined;
  /** For each attempt, with its whole reply. The default is 5000. */
  timeoutMs?: number | undefined;
  /** Attempts after the first. The default is 3. */
  maxRetries?: number | undefined;
}

/** @internal */
export interface Settings {
  /** It ends with a slash. */
  base: URL;
  apiKey: string | undefined;
  timeoutMs: number;
  maxRetries: number;
}

/** A longer timer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const MOST_RETRIES = 100;

/** @internal */
export function settingsOf(endpoint: string | URL, options: ClientOptions): Settings {
  if (typeof options !== "object" || options === null) {
    throw new InvalidConfigError(
      "a client's options must be given in an object, such as { apiKey }",
    );
  }
  const { apiKey, timeoutMs = 5000, maxRetries = 3, ...unknown } = options;
  for (const name of Object.keys(unknown)) {
    const known = "apiKey, timeoutMs and maxRetries";
    throw new InvalidConfigError(`unknown option ${JSON.stringify(name)}: a client takes ${known}`);
  }
  checkWhole("timeoutMs", timeoutMs, [1, LONGEST_TIMER_MS], InvalidConfigError);
  checkWhole("maxRetries", maxRetries, [0, MOST_RETRIES], InvalidConfigError);
  return { base: baseOf(endpoint), apiKey: keyOf(apiKey), timeoutMs, maxRetries };
}

/** @internal */
export function checkWhole(
  name: string,
  value: number,
  [min, max]: [number, number],
  Refusal: new (message: string) => Error = InvalidArgumentError,
): void {
  if (Number.isInteger(value) && min <= value && value <= max) return;
  const shown = typeof value === "number" ? value : `a value of type ${typeof value}`;
  throw new Refusal(`${name} must be a whole number from ${min} to ${max}, not ${shown}`);
}

function baseOf(endpoint: string | URL): URL {
  let url: URL | undefined;
  try {
    url = new URL(String(endpoint).trim());
  } catch {
    // Refused below, without the parser's error, which repeats the text.
  }
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    throw new InvalidConfigError("endpoint must be a URL such as http://localhost:8080");
  }
  if (url.username || url.password || url.search || url.hash) {
    throw new InvalidConfigError(
      "endpoint must have no user, password, query or fragment: give a key as apiKey",
    );
  }
  return new URL(`${url.origin}${url.pathname.replace(/\/?$/, "/")}`);
}

function keyOf(apiKey: unknown): string | undefined {
  if (apiKey === undefined || apiKey === null) return undefined;
  if (typeof apiKey === "string" && /^[!-~]*$/.test(apiKey.trim()))
    return apiKey.trim() || undefined;
  throw new InvalidConfigError("apiKey must be text of printable ASCII, with no spaces");
}
