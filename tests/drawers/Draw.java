import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import rimeid.Rimeid;

public class Draw {
  public static void main(String[] arguments) throws IOException {
    Rimeid.nextId();
    System.err.println("ready");
    System.in.readAllBytes();
    LongStream ids = LongStream.generate(Rimeid::nextId).limit(Long.parseLong(arguments[0]));
    System.out.println(ids.mapToObj(Long::toString).collect(Collectors.joining("\n")));
  }
}
