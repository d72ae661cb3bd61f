package rimeid;

/** Among whom a generator's IDs are unique. */
public enum Scope {
  /** This process; or this class loader, where several load rimeid. */
  PROCESS,
  /** Every process that uses the same state folder. */
  HOST,
  /** Every process that uses the same coordinator and namespace. */
  FLEET
}
