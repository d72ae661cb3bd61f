package rimeid;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;

/**
 * A snapshot of a generator. The counts are of that generator alone.
 *
 * @param <T> the type of its IDs
 */
public final class Status<T> {
  private final Core.Status inner;
  private final Optional<T> lastId;

  Status(Core.Status inner, Function<Core.Wide, T> toId) {
    this.inner = inner;
    this.lastId = Optional.ofNullable(inner.lastId()).map(toId);
  }

  /** {@return among whom the IDs are unique} */
  public Scope scope() {
    return Scope.valueOf(inner.scope().name());
  }

  /** {@return the node that the IDs carry} */
  public long node() {
    return inner.node();
  }

  /** {@return whether a call made now would get an ID} */
  public boolean healthy() {
    return inner.healthy();
  }

  /** {@return the latest ID from this generator} */
  public Optional<T> lastId() {
    return lastId;
  }

  /** {@return how far the node's last ID is ahead of the clock, or zero} */
  public Duration clockGap() {
    return Duration.ofMillis(inner.clockGapMs());
  }

  /** {@return when the lease runs out unless renewed; empty outside a fleet} */
  public Optional<Instant> leaseExpiresAt() {
    return Optional.ofNullable(inner.leaseExpiresAtMs()).map(Instant::ofEpochMilli);
  }

  /** {@return how many IDs were issued} */
  public long ids() {
    return inner.ids();
  }

  /** {@return how many ticks a call found full} */
  public long fullTicks() {
    return inner.fullTicks();
  }

  /** {@return how many times the clock fell behind the last ID} */
  public long clockRegressions() {
    return inner.clockRegressions();
  }

  /** {@return how many draws failed} */
  public long errors() {
    return inner.errors();
  }

  /** {@return how many times another process was found to have held the leased node as well} */
  public long possibleDuplicates() {
    return inner.possibleDuplicates();
  }

  @Override
  public String toString() {
    return "Status[scope=%s, node=%s, healthy=%s, ids=%s, errors=%s]"
        .formatted(scope(), node(), healthy(), ids(), errors());
  }
}
