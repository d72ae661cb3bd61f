package bench;

import cn.hutool.core.lang.Snowflake;
import rimeid.Generator;
import rimeid.Rimeid;

/** Prints the nanoseconds from the start of main to a library's first ID. */
public final class FirstId {
  private FirstId() {}

  public static void main(String[] arguments) {
    long start = System.nanoTime();
    long id =
        switch (arguments[0]) {
          case "rimeid" -> Rimeid.nextId();
          case "rimeid (built)" -> Generator.builder().node(1).build().nextId();
          default -> new Snowflake(1, 1).nextId();
        };
    long elapsed = System.nanoTime() - start;
    System.out.println(elapsed);
    System.out.println(id);
  }
}
