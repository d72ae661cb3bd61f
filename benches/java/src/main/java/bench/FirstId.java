package bench;

import cn.hutool.core.lang.Snowflake;
import rimeid.Rimeid;

/** Prints the nanoseconds from the start of main to a library's first ID. */
public final class FirstId {
  private FirstId() {}

  public static void main(String[] arguments) {
    long start = System.nanoTime();
    long id = arguments[0].equals("rimeid") ? Rimeid.nextId() : new Snowflake(1, 1).nextId();
    long elapsed = System.nanoTime() - start;
    System.out.println(elapsed + " " + id);
  }
}
