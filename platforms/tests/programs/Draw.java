class Draw {
  public static void main(String[] arguments) {
    System.out.println(rimeid.Rimeid.nextId());
  }
}
