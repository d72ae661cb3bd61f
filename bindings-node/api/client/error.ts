import { RimeidError, type ServiceErrorCode } from "../errors.js";

/** @internal The statuses after which the same request can succeed. */
export const PASSING: readonly number[] = [429, 502, 503, 504];

/** The service refused a request, or gave no usable reply. */
export class ServiceError extends RimeidError {
  override readonly name = "ServiceError";
  /** The server's code. It is `SERVICE_UNAVAILABLE` for a server that can't be reached. */
  readonly code: ServiceErrorCode;
  readonly retryable: boolean;
  /** The HTTP status, if there was a reply. */
  readonly status: number | undefined;
  /** What to look for in the server's log. */
  readonly requestId: string | undefined;

  constructor(
    code: ServiceErrorCode,
    message: string,
    details: {
      status?: number | undefined;
      requestId?: string | undefined;
      retryAfterMs?: number | undefined;
      cause?: unknown;
    } = {},
  ) {
    super(message, details);
    this.code = code;
    this.status = details.status;
    this.requestId = details.requestId;
    this.retryable = details.status === undefined || PASSING.includes(details.status);
  }

  override toJSON(): ReturnType<RimeidError["toJSON"]> &
    Pick<ServiceError, "status" | "requestId"> {
    return { ...super.toJSON(), status: this.status, requestId: this.requestId };
  }
}
