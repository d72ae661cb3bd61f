package rimeid;

import java.time.Duration;
import rimeid.internal.RimeidKt;

/** The age check that every kind of parts offers. */
final class Expiry {
  private Expiry() {}

  static boolean hasPassed(long timestampMs, Duration maxAge) {
    return Library.call(() -> RimeidKt.isExpired(timestampMs, Convert.wholeMs(maxAge)));
  }
}
