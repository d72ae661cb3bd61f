"""A client's arguments, checked once."""

import contextlib

# The codec would be imported at its first use, where a fork could come in between.
import encodings.idna  # noqa: F401
import operator
import re
from typing import Any
from urllib.parse import urlsplit

from .._native import Error, InvalidConfigError

VISIBLE_ASCII = re.compile(r"[!-~]+")
LONGEST_TIMEOUT_S = 86_400
MOST_RETRIES = 100


def whole_number(name: str, value: Any, low: int, high: int, error: type[Error]) -> int:
    with contextlib.suppress(TypeError):
        if not isinstance(value, bool) and low <= operator.index(value) <= high:
            return operator.index(value)
    raise error(f"{name} must be a whole number from {low} to {high}")


def visible_text(value: object) -> str | None:
    """The text without padding, if all of it is safe in a request's head."""
    text = value.replace("\ufeff", " ").strip() if isinstance(value, str) else ""
    return text if VISIBLE_ASCII.fullmatch(text) else None


class Settings:
    def __init__(self, endpoint: str, api_key: str | None, timeout: float, max_retries: int):
        self._read_endpoint(endpoint)
        self.api_key = visible_text(api_key)
        if api_key is not None and self.api_key is None:
            raise InvalidConfigError("api_key must be None, or ASCII text with no spaces in it")
        if (
            isinstance(timeout, bool)
            or not isinstance(timeout, int | float)
            or not 0 < timeout <= LONGEST_TIMEOUT_S
        ):
            raise InvalidConfigError(
                f"timeout must be seconds, above 0 and up to {LONGEST_TIMEOUT_S}"
            )
        self.timeout = timeout
        self.max_retries = whole_number(
            "max_retries", max_retries, 0, MOST_RETRIES, InvalidConfigError
        )

    def arguments(self) -> tuple[object, ...]:
        return self.endpoint, self.api_key, self.timeout, self.max_retries

    def _read_endpoint(self, endpoint: str) -> None:
        # It is not shown, as a mistaken one may hold a secret.
        refusal = InvalidConfigError(
            "endpoint must be a URL such as http://localhost:8080, with no credentials or query: "
            "pass a key as api_key"
        )
        try:
            url = urlsplit(visible_text(endpoint) or "")
            host, port = (url.hostname or "").encode("idna").decode(), url.port
        except ValueError:
            raise refusal from None
        has_extras = "@" in url.netloc or url.query or url.fragment
        if url.scheme not in ("http", "https") or not host or port == 0 or has_extras:
            raise refusal
        self.is_secure = url.scheme == "https"
        self.host, self.port = host, port or (443 if self.is_secure else 80)
        self.authority = url.netloc
        self.base_path = url.path.rstrip("/")
        self.endpoint = f"{url.scheme}://{url.netloc}{self.base_path}"
