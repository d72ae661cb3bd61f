package rimeid;

import java.lang.ref.Cleaner;
import java.lang.ref.Reference;

/**
 * A native object. It is freed once it is unreachable and by nothing else, so no call can race with
 * that.
 */
abstract class Handle {
  /** Its thread and its actions are the JVM's own, so it ends with this class's loader. */
  private static final Cleaner CLEANER = Cleaner.create();

  private final long handle;
  private final Symbol clone;

  Handle(long handle, Symbol clone, Symbol free) {
    this.handle = handle;
    this.clone = clone;
    CLEANER.register(this, Natives.releaser(free.address(), handle));
  }

  /** Another reference to the object, which a call consumes. */
  final long share() {
    try {
      return Natives.share(clone.address(), handle);
    } finally {
      Reference.reachabilityFence(this);
    }
  }
}
