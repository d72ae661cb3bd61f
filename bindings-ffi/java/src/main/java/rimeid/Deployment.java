package rimeid;

/**
 * Tells the library when a web application that holds rimeid starts and ends, so that its leases
 * end with it. Servlet containers find the two nested classes, and nothing else loads them.
 */
final class Deployment {
  // Both are guarded by Library.CLASS_PROPERTY.
  private static boolean isLibraryLoaded;
  private static boolean isDeployed = true;

  private Deployment() {}

  static void libraryIsLoaded() {
    synchronized (Library.CLASS_PROPERTY) {
      isLibraryLoaded = true;
      if (!isDeployed) {
        Natives.setDeployed(false);
      }
    }
  }

  private static void set(boolean deployed) {
    synchronized (Library.CLASS_PROPERTY) {
      isDeployed = deployed;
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
    public void onStartup(java.util.Set<Class<?>> none, jakarta.servlet.ServletContext context) {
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
    public void onStartup(java.util.Set<Class<?>> none, javax.servlet.ServletContext context) {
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
