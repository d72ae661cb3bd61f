package rimeid;

import java.util.Optional;
import java.util.OptionalInt;

/**
 * A {@link Client}'s call that failed. Its {@link #code()} is the server's, such as {@code
 * RATE_LIMIT_EXCEEDED}. It is {@code SERVICE_UNAVAILABLE} where the server can't be reached, and
 * {@code INVALID_RESPONSE} for a reply that is not the service's.
 */
public final class ServiceException extends RimeidException {
  private static final long serialVersionUID = 1;

  /** Zero where no reply came. */
  private final int httpStatus;

  /** Null where it is not known. */
  private final String requestId;

  ServiceException(Details details, int httpStatus, String requestId) {
    super(details);
    this.httpStatus = httpStatus;
    this.requestId = requestId;
  }

  /** {@return the reply's status, if one came} */
  public OptionalInt httpStatus() {
    return httpStatus == 0 ? OptionalInt.empty() : OptionalInt.of(httpStatus);
  }

  /** {@return the ID to look for in the server's log, if it gave one} */
  public Optional<String> requestId() {
    return Optional.ofNullable(requestId);
  }
}
