import rimeid.Rimeid;
import rimeid.RimeidException;

/** Asks the default generator until it gives an ID, and prints each error's code. */
final class Retry {
  public static void main(String[] arguments) throws InterruptedException {
    while (true) {
      try {
        System.out.println(Rimeid.nextId());
        return;
      } catch (RimeidException error) {
        System.out.println(error.code());
        Thread.sleep(10);
      }
    }
  }
}
