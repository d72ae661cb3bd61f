import rimeid.Generator;

public class Watch {
  public static void main(String[] arguments) throws InterruptedException {
    try (Generator ids = Generator.builder().build()) {
      while (ids.nextId() > 0 && ids.status().possibleDuplicates() == 0) {
        Thread.sleep(10);
      }
      ids.nextId();
      System.out.println(ids.status().possibleDuplicates());
    }
  }
}
