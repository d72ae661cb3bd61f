package rimeid;

import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/**
 * Tells the library when a web application that holds rimeid starts and ends, so that its leases
 * and threads end with it. Servlet containers find the two nested classes, and nothing else loads
 * them.
 */
final class Deployment {
  // All three are guarded by Library.CLASS_PROPERTY.
  private static final Set<AtomicReference<?>> HOLDERS =
      Collections.newSetFromMap(new WeakHashMap<>());
  private static boolean isLibraryLoaded;
  private static boolean isDeployed = true;

  private Deployment() {}

  static void libraryIsLoaded() {
    synchronized (Library.CLASS_PROPERTY) {
      isLibraryLoaded = true;
      Natives.setDeployed(isDeployed);
    }
  }

  /** Puts {@code value} in {@code holder} only for as long as the application is deployed. */
  static <T> void hold(AtomicReference<T> holder, T value) {
    synchronized (Library.CLASS_PROPERTY) {
      if (isDeployed) {
        holder.set(value);
        HOLDERS.add(holder);
      }
    }
  }

  /** Runs {@code action} so that a container won't take the threads it starts for a leak. */
  static <T> T apart(Supplier<T> action) {
    Thread thread = Thread.currentThread();
    ClassLoader application = thread.getContextClassLoader();
    if (!endsWith(application)) {
      return action.get();
    }
    thread.setContextClassLoader(null);
    try {
      return action.get();
    } finally {
      thread.setContextClassLoader(application);
    }
  }

  private static void set(boolean deployed) {
    synchronized (Library.CLASS_PROPERTY) {
      isDeployed = deployed;
      if (!deployed) {
        HOLDERS.forEach(holder -> holder.set(null));
      }
      if (isLibraryLoaded) {
        Natives.setDeployed(deployed);
      }
    }
  }

  /** Not where rimeid is the container's, or the whole program's, and outlives the application. */
  private static boolean endsWith(ClassLoader application) {
    return application == Deployment.class.getClassLoader()
        && application != ClassLoader.getSystemClassLoader();
  }

  /** For Servlet 5 and later. */
  public static final class Jakarta
      implements jakarta.servlet.ServletContainerInitializer,
          jakarta.servlet.ServletContextListener {
    /** Only for the container. */
    public Jakarta() {}

    @Override
    public void onStartup(Set<Class<?>> none, jakarta.servlet.ServletContext context) {
      if (endsWith(context.getClassLoader())) {
        set(true);
        context.addListener(this);
      }
    }

    @Override
    public void contextDestroyed(jakarta.servlet.ServletContextEvent event) {
      set(false);
    }
  }

  /** For Servlet 3 and 4. */
  public static final class Javax
      implements javax.servlet.ServletContainerInitializer, javax.servlet.ServletContextListener {
    /** Only for the container. */
    public Javax() {}

    @Override
    public void onStartup(Set<Class<?>> none, javax.servlet.ServletContext context) {
      if (endsWith(context.getClassLoader())) {
        set(true);
        context.addListener(this);
      }
    }

    /** Servlet 3 has no default for it. */
    @Override
    public void contextInitialized(javax.servlet.ServletContextEvent event) {}

    @Override
    public void contextDestroyed(javax.servlet.ServletContextEvent event) {
      set(false);
    }
  }
}
