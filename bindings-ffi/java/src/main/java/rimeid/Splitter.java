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
  private final long maxWorker;
  private final long maxSequence;
  private final long epochMs;
  private final long tickMs;
  private final long ticks;

  Splitter(Core.LayoutInfo layout) {
    timeShift = layout.timeShift();
    nodeShift = layout.nodeShift();
    sequenceShift = layout.sequenceShift();
    workerBits = layout.workerBits();
    maxNode = layout.maxNode();
    maxWorker = layout.maxWorker();
    maxSequence = layout.maxSequence();
    epochMs = layout.epochMs();
    tickMs = layout.tickMs();
    ticks = layout.ticks();
  }

  /** The core says why any other ID is refused. */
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
        node & maxWorker,
        id >>> sequenceShift & maxSequence);
  }
}
