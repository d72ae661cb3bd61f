package rimeid;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import rimeid.RimeidException.Details;

/** An HTTP reply, which may be a proxy's or a stranger's and not the service's. */
final class Reply {
  private static final Set<Integer> RETRYABLE = Set.of(429, 502, 503, 504);
  private static final int LONGEST_TEXT = 1000;

  private final HttpResponse<String> response;
  private final Optional<JsonObject> body;

  Reply(HttpResponse<String> response) {
    this.response = response;
    this.body = ifWellFormed(() -> JsonParser.parseString(response.body()).getAsJsonObject());
  }

  int status() {
    return response.statusCode();
  }

  /** Empty if the body has not the shape that {@code reader} expects. */
  <T> Optional<T> read(Function<JsonObject, T> reader) {
    return body.flatMap(json -> ifWellFormed(() -> reader.apply(json)));
  }

  /** Gson tells of a missing or mistyped field by any of several unchecked exceptions. */
  private static <T> Optional<T> ifWellFormed(Supplier<T> reader) {
    try {
      return Optional.ofNullable(reader.get());
    } catch (RuntimeException malformed) {
      return Optional.empty();
    }
  }

  /** The reply as a failure, without {@code secret} even if the other end echoed it. */
  ServiceException refusal(String secret) {
    Function<String, Optional<String>> field =
        name ->
            problem(name)
                .filter(JsonElement::isJsonPrimitive)
                .map(value -> safe(value.getAsString(), secret));
    boolean retryable = RETRYABLE.contains(status());
    String code =
        field.apply("code").orElse(retryable ? "SERVICE_UNAVAILABLE" : "INVALID_RESPONSE");
    String message =
        field
            .apply("message")
            .orElse(
                "the reply, with HTTP status "
                    + status()
                    + ", is not the ID service's: check the endpoint");
    var details = new Details(code, message, retryable, retryAfterMs());
    return new ServiceException(details, status(), field.apply("request_id").orElse(null));
  }

  private Optional<JsonElement> problem(String name) {
    return read(json -> json.getAsJsonObject("error").get(name));
  }

  private static String safe(String text, String secret) {
    String hidden = secret == null ? text : text.replace(secret, "***");
    return hidden.substring(0, Math.min(hidden.length(), LONGEST_TEXT)).replaceAll("\\p{Cc}", " ");
  }

  /** The service's own figure comes first, since its header is rounded up to seconds. */
  private long retryAfterMs() {
    Optional<Long> exact =
        problem("details")
            .flatMap(
                details ->
                    ifWellFormed(
                        () -> details.getAsJsonObject().get("retry_after_ms").getAsLong()));
    Optional<String> header = response.headers().firstValue("Retry-After");
    return Math.max(
        0, exact.or(() -> header.flatMap(text -> ifWellFormed(() -> delayMs(text)))).orElse(0L));
  }

  private static long delayMs(String header) {
    if (header.matches("\\d+")) {
      // The cast saturates.
      return (long) (Double.parseDouble(header) * 1000);
    }
    Instant until = DateTimeFormatter.RFC_1123_DATE_TIME.parse(header, Instant::from);
    return Duration.between(Instant.now(), until).toMillis();
  }
}
