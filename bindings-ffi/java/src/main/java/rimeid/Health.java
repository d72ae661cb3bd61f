package rimeid;

import java.util.Map;

/**
 * What a server says of itself, from {@link Client#health()}.
 *
 * @param status {@code healthy}, {@code degraded} or {@code unhealthy}
 * @param details the reply's other fields as text, such as {@code worker_id}; empty for a caller
 *     without the key that the server asks for
 */
public record Health(String status, Map<String, String> details) {}
