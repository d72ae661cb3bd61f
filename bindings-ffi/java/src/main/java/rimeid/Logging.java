package rimeid;

import java.lang.System.Logger;
import rimeid.internal.Level;
import rimeid.internal.LogHandler;
import rimeid.internal.RimeidKt;

/** Passes the native library's messages to {@link System.Logger}. */
final class Logging implements LogHandler {
  static void start() {
    RimeidKt.logTo(new Logging());
    // Native code can outlive the JVM, and loggers close during shutdown anyway.
    try {
      Runtime.getRuntime().addShutdownHook(new Thread(RimeidKt::logToStderr, "rimeid-shutdown"));
    } catch (IllegalStateException alreadyShuttingDown) {
      RimeidKt.logToStderr();
    }
  }

  @Override
  public void log(Level level, String message) {
    try {
      System.getLogger("rimeid").log(toJava(level), message);
    } catch (Throwable broken) {
      // A broken logger must not fail the call that had something to say.
      System.err.println("rimeid: " + message);
    }
  }

  private static Logger.Level toJava(Level level) {
    return switch (level) {
      case ERROR -> Logger.Level.ERROR;
      case WARN -> Logger.Level.WARNING;
      case INFO -> Logger.Level.INFO;
      case DEBUG -> Logger.Level.DEBUG;
      case TRACE -> Logger.Level.TRACE;
    };
  }
}
