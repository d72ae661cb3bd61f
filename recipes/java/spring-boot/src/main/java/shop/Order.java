package shop;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import rimeid.jackson.JsonId;
import rimeid.jpa.GeneratedId;

/** Both IDs are {@code BIGINT}s in the database, and strings in JSON. */
@Entity
@Table(name = "orders")
public class Order {
  @Id @GeneratedId public Long id;
  @JsonId public Long replaces;
  public String item;
}
