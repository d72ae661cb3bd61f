import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import rimeid.Generator;

/** JDBC, with a Snowflake as the primary key. */
final class Orders {
  public static void main(String[] arguments) throws SQLException {
    try (var ids = Generator.builder().build();
        var database = DriverManager.getConnection(System.getenv("DATABASE_URL"))) {
      try (var create = database.createStatement()) {
        create.execute("CREATE TABLE IF NOT EXISTS orders (id BIGINT PRIMARY KEY, item TEXT)");
      }
      try (var insert = database.prepareStatement("INSERT INTO orders VALUES (?, ?)")) {
        insert.setLong(1, ids.nextId());
        insert.setString(2, "tea");
        insert.executeUpdate();
      }

      var now = Instant.now();
      var lastHour = ids.layout().bounds(now.minus(Duration.ofHours(1)), now);
      var query = "SELECT id, item FROM orders WHERE id BETWEEN ? AND ? ORDER BY id";
      try (var select = database.prepareStatement(query)) {
        select.setLong(1, lastHour.low());
        select.setLong(2, lastHour.high());
        var rows = select.executeQuery();
        while (rows.next()) {
          System.out.println(rows.getLong("id") + " " + rows.getString("item"));
        }
      }
    }
  }
}
