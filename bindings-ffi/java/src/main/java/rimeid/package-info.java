/**
 * Unique, time-ordered IDs that can't repeat across threads, processes, restarts and clock steps.
 *
 * <p>{@link rimeid.Rimeid#nextId()} is configured by {@code RIMEID_*} variables, and a {@link
 * rimeid.Generator} by its builder. A {@link rimeid.Layout} reads and composes IDs. The other kinds
 * come from {@link rimeid.TextGenerator}, {@link rimeid.HybridGenerator}, {@link rimeid.Counter}
 * and {@link rimeid.Rimeid#uuid7()}. Everything but a builder is safe to share between threads.
 *
 * <p>A {@link rimeid.Client} gets IDs from {@code rimeid-server} instead.
 *
 * <p>An ID is a {@code long} with the bits of the unsigned ID, so it is negative only where a
 * layout uses bit 63. {@link rimeid.Rimeid#encode(long)} always writes it unsigned.
 *
 * <p>Failures are {@link rimeid.RimeidException}s, and a null argument that is not allowed for is a
 * {@link NullPointerException}. Warnings go to the {@link System.Logger} named {@code rimeid}.
 */
package rimeid;
