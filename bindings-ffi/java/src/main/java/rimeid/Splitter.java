package rimeid;

/**
 * Splits IDs by the core's shifts and masks, as a call into it would cost more than the splitting.
 */
final class Splitter {
  private final int timeShift;
  private final int nodeShift;
  private final int sequenceShift;
  private final int workerBits;
  private final long maxNode;
  private final long maxSequence;
  private final long epochMs;
  private final long tickMs;

  /** The ticks that end within the layout's lifetime, and so within a long. */
  private final long ticks;

  Splitter(Core.LayoutInfo layout) {
    timeShift = layout.timeShift();
    nodeShift = layout.nodeShift();
    sequenceShift = layout.sequenceShift();
    workerBits = layout.nodeBits() - layout.datacenterBits();
    maxNode = layout.maxNode();
    maxSequence = layout.maxSequence();
    epochMs = layout.epochMs();
    tickMs = layout.tickMs();
    ticks = (layout.endsAtMs() - epochMs) / tickMs;
  }

  /** Any other ID is for the core to judge. */
  boolean fits(long id) {
    return id >>> timeShift < ticks;
  }

  Parts split(long id) {
    long node = id >>> nodeShift & maxNode;
    return new Parts(
        id,
        epochMs + (id >>> timeShift) * tickMs,
        node,
        node >>> workerBits,
        node & (1L << workerBits) - 1,
        id >>> sequenceShift & maxSequence);
  }
}
