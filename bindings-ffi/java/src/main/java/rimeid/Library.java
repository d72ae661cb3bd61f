package rimeid;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.io.File;
import java.io.IOException;
import java.lang.ref.Reference;
import java.net.URL;
import rimeid.internal.Failure;
import rimeid.internal.InternalException;
import rimeid.internal.Interrupts;
import rimeid.internal.RimeidKt;

/** Loads the jar's native library. Every way into native code starts here. */
final class Library {
  /** How uniffi's code is told which file to load. */
  private static final String UNIFFI_PROPERTY = "uniffi.component.rimeid.libraryOverride";

  static final NativeLibrary NATIVE = load();
  static final DirectCalls DIRECT = fastestCalls();

  /** A call of uniffi's generated code. */
  interface Call<T> {
    T run() throws Failure, InternalException;
  }

  private static final class ThreadInterrupts implements Interrupts {
    @Override
    public boolean isInterrupted() {
      return Thread.currentThread().isInterrupted();
    }
  }

  private Library() {}

  static <T> T call(Call<T> call) {
    try {
      return call.run();
    } catch (Failure failure) {
      var refused = (Failure.Refused) failure;
      throw RimeidException.of(refused.getCode(), refused.getReason(), refused.getRetryAfterMs());
    } catch (InternalException panic) {
      throw new IllegalStateException("this is a bug in rimeid: " + panic.getMessage(), panic);
    } finally {
      // uniffi reads an argument's handle before it counts the use. The call holds the arguments.
      Reference.reachabilityFence(call);
    }
  }

  static void run(Runnable action) {
    call(
        () -> {
          action.run();
          return null;
        });
  }

  private static NativeLibrary load() {
    String platform = Platform.RESOURCE_PREFIX;
    String resource = "/rimeid/internal/" + platform + "/" + System.mapLibraryName("rimeid");
    URL found = Library.class.getResource(resource);
    if (found == null) {
      throw new UnsatisfiedLinkError(
          "this rimeid jar has no library for "
              + platform
              + ": run make dist-java on that platform");
    }
    File file = unpack(resource);
    try {
      NativeLibrary library = NativeLibrary.getInstance(file.getAbsolutePath());
      loadIntoUniffi(file);
      JnaCalls.register(library);
      Logging.start();
      RimeidKt.watchInterrupts(new ThreadInterrupts());
      return library;
    } finally {
      // Now and not at exit, so that a process that is killed leaves no copy behind.
      if (!found.getProtocol().equals("file")) {
        file.delete();
      }
    }
  }

  private static File unpack(String resource) {
    try {
      return Native.extractFromResourcePath(resource, Library.class.getClassLoader());
    } catch (IOException cause) {
      String message = "rimeid can't unpack its library: set jna.tmpdir to a writable folder";
      throw (UnsatisfiedLinkError) new UnsatisfiedLinkError(message).initCause(cause);
    }
  }

  private static void loadIntoUniffi(File file) {
    // The constant is one object in the whole JVM, so copies in other class loaders take turns.
    synchronized (UNIFFI_PROPERTY) {
      System.setProperty(UNIFFI_PROPERTY, file.getAbsolutePath());
      try {
        RimeidKt.uniffiEnsureInitialized();
      } finally {
        System.clearProperty(UNIFFI_PROPERTY);
      }
    }
  }

  private static DirectCalls fastestCalls() {
    try {
      return (DirectCalls) Class.forName("rimeid.FfmCalls").getDeclaredConstructor().newInstance();
    } catch (ClassNotFoundException beforeJava22) {
      return new JnaCalls();
    } catch (ReflectiveOperationException cause) {
      throw new LinkageError("rimeid can't use the foreign function API", cause);
    }
  }
}
