package rimeid;

import java.time.Duration;
import java.util.Optional;

/**
 * A failure: a code to act on, and a message that names the value, the rule and the fix. Each of
 * the library's codes has a subclass, such as {@link InvalidId}, to catch it by.
 */
public abstract class RimeidException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The kind of failure. */
  private final String code;

  /** Whether the same call can succeed later. */
  private final boolean retryable;

  /** Zero where it is not known. */
  private final long retryAfterMs;

  record Details(String code, String message, boolean retryable, long retryAfterMs) {}

  RimeidException(Details details) {
    super(details.message());
    this.code = details.code();
    this.retryable = details.retryable();
    this.retryAfterMs = details.retryAfterMs();
  }

  /** From a {@link Core.Failure}'s bytes. */
  static RimeidException read(byte[] failure) {
    var it = (Core.Failure.Refused) Core.Failure.read(new Buffer(failure));
    return of(it.code(), it.reason(), it.retryAfterMs());
  }

  private static RimeidException of(Core.ErrorCode code, String message, long retryAfterMs) {
    var details = new Details(code.name(), message, Core.isRetryable(code), retryAfterMs);
    return switch (code) {
      case INVALID_CONFIG -> new InvalidConfig(details);
      case INVALID_ID -> new InvalidId(details);
      case INVALID_ARGUMENT -> new InvalidArgument(details);
      case CLOCK_REGRESSION -> new ClockRegression(details);
      case SEQUENCE_EXHAUSTED -> new SequenceExhausted(details);
      case TIME_EXHAUSTED -> new TimeExhausted(details);
      case STATE_UNAVAILABLE -> new StateUnavailable(details);
      case LEASE_LOST -> new LeaseLost(details);
      case NODES_EXHAUSTED -> new NodesExhausted(details);
      case COORDINATOR_UNAVAILABLE -> new CoordinatorUnavailable(details);
      case CLOSED -> new Closed(details);
    };
  }

  /** For a {@link Client}, which must not load the native library. */
  static RimeidException invalidConfig(String message) {
    return new InvalidConfig(new Details(Core.ErrorCode.INVALID_CONFIG.name(), message, false, 0));
  }

  /** As {@link #invalidConfig}. */
  static RimeidException invalidArgument(String message) {
    return new InvalidArgument(
        new Details(Core.ErrorCode.INVALID_ARGUMENT.name(), message, false, 0));
  }

  /** {@return the kind of failure, named as in every language, such as {@code INVALID_ID}} */
  public String code() {
    return code;
  }

  /** {@return whether the same call can succeed later with nothing changed by the caller} */
  public boolean isRetryable() {
    return retryable;
  }

  /** {@return how long to wait before trying again, where that is known} */
  public Optional<Duration> retryAfter() {
    return retryAfterMs == 0 ? Optional.empty() : Optional.of(Duration.ofMillis(retryAfterMs));
  }

  /** An option is unknown, out of range, or contradicts another. */
  public static final class InvalidConfig extends RimeidException {
    private static final long serialVersionUID = 1;

    private InvalidConfig(Details details) {
      super(details);
    }
  }

  /** A value is not an ID of the layout or encoding. */
  public static final class InvalidId extends RimeidException {
    private static final long serialVersionUID = 1;

    private InvalidId(Details details) {
      super(details);
    }
  }

  /** An argument other than an ID is out of range. */
  public static final class InvalidArgument extends RimeidException {
    private static final long serialVersionUID = 1;

    private InvalidArgument(Details details) {
      super(details);
    }
  }

  /** The clock is behind an ID that was already issued, or is not set. */
  public static final class ClockRegression extends RimeidException {
    private static final long serialVersionUID = 1;

    private ClockRegression(Details details) {
      super(details);
    }
  }

  /** The current tick has no sequence numbers left. */
  public static final class SequenceExhausted extends RimeidException {
    private static final long serialVersionUID = 1;

    private SequenceExhausted(Details details) {
      super(details);
    }
  }

  /** The layout or the counter has run out. */
  public static final class TimeExhausted extends RimeidException {
    private static final long serialVersionUID = 1;

    private TimeExhausted(Details details) {
      super(details);
    }
  }

  /** The state file, its folder or randomness can't be used. */
  public static final class StateUnavailable extends RimeidException {
    private static final long serialVersionUID = 1;

    private StateUnavailable(Details details) {
      super(details);
    }
  }

  /** The leased node is no longer held. */
  public static final class LeaseLost extends RimeidException {
    private static final long serialVersionUID = 1;

    private LeaseLost(Details details) {
      super(details);
    }
  }

  /** Every node of the pool is leased. */
  public static final class NodesExhausted extends RimeidException {
    private static final long serialVersionUID = 1;

    private NodesExhausted(Details details) {
      super(details);
    }
  }

  /** The coordinator can't be reached. */
  public static final class CoordinatorUnavailable extends RimeidException {
    private static final long serialVersionUID = 1;

    private CoordinatorUnavailable(Details details) {
      super(details);
    }
  }

  /** The generator was closed. */
  public static final class Closed extends RimeidException {
    private static final long serialVersionUID = 1;

    private Closed(Details details) {
      super(details);
    }
  }
}
