package rimeid;

/**
 * What a generator does while the clock is behind its last ID by at most {@link
 * Generator.Builder#maxDrift maxDrift}. Further behind, every policy fails.
 */
public enum OnClockBack {
  /** Keep issuing from the last tick, and move on no faster than real time. */
  CONTINUE,
  /** Wait for the clock to catch up. */
  WAIT,
  /** Throw {@link RimeidException.ClockRegression}. */
  ERROR
}
