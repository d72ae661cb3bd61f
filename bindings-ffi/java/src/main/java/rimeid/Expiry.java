package rimeid;

import java.time.Duration;

/** The age check that every kind of parts offers. */
final class Expiry {
  private Expiry() {}

  static boolean hasPassed(long timestampMs, Duration maxAge) {
    return Core.isExpired(timestampMs, Convert.wholeMs(maxAge));
  }
}
