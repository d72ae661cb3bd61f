"""The clients of rimeid-server.

They import what does the work only when one is built, so that `import rimeid` stays quick. A module
`__getattr__` would do that too, but it slows every `rimeid.next_id()` by half. `_import` keeps a
fork from coming in the middle of such an import.
"""

from ._native import Error, _import

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import AsyncIterator, Iterator
    from decimal import Decimal
    from typing import SupportsIndex

    from .service import Health, Parts


class ServiceError(Error):
    """The ID service refused a call, or gave no usable reply.

    `code` is the server's, such as "RATE_LIMIT_EXCEEDED". It is "SERVICE_UNAVAILABLE" if the server
    can't be reached, and "INVALID_RESPONSE" if the reply is not one of the service's. `status` is
    the HTTP status and `request_id` names the call in the server's log, where there are such.
    """

    __module__ = "rimeid"

    status: int | None
    request_id: str | None

    def __init__(
        self,
        message: str,
        *,
        code: str = "SERVICE_UNAVAILABLE",
        status: int | None = None,
        request_id: str | None = None,
        retryable: bool = False,
        retry_after_ms: int | None = None,
    ) -> None:
        super().__init__(message)
        self.code = code
        self.status = status
        self.request_id = request_id
        self.retryable = retryable
        self.retry_after_ms = retry_after_ms


class Client:
    """Takes IDs from a rimeid-server at `endpoint`, such as "http://localhost:8080".

    `timeout` is in seconds, for each attempt. A call that can't connect, or gets a 429, 502, 503 or
    504, is tried up to `max_retries` more times, and then raises `ServiceError`.

    It is safe across threads and forks, and is a context manager that closes it.
    """

    __module__ = "rimeid"

    def __init__(
        self, endpoint: str, api_key: str | None = None, timeout: float = 5, max_retries: int = 3
    ) -> None:
        _import("rimeid._service.session")
        from ._service.session import Session

        self._session = Session(endpoint, api_key, timeout, max_retries)
        self._calls = self._session.calls

    def next_id(self) -> int:
        """Return the next ID."""
        return self._session.run(self._calls.next_id())

    def next_id_string(self) -> str:
        """Return the next ID as decimal text, the form to put in JSON."""
        return str(self.next_id())

    def next_ids(self, count: "SupportsIndex") -> list[int]:
        """Return `count` rising IDs from one request. A server gives at most 10,000 by default."""
        call = self._calls.next_ids(count)
        return self._session.run(call) if call else []

    def stream(
        self, count: "SupportsIndex | None" = None, *, batch_size: "SupportsIndex" = 100
    ) -> "Iterator[int]":
        """Iterate over `count` IDs, or without end, fetching a batch when the last is used up.

        An ID carries the time at which its batch was fetched. The iterator goes on after an error.
        """
        _import("rimeid._service.stream")
        from ._service.stream import Stream

        return Stream(self.next_ids, count, batch_size)

    def parse(self, id: "SupportsIndex | Decimal | str") -> "Parts":
        """Split an ID into its fields, with the server's layout."""
        return self._session.run(self._calls.parse(id))

    def health(self) -> "Health":
        """Return how the server is. An unhealthy one is a result, and no error."""
        return self._session.run(self._calls.health())

    def close(self) -> None:
        """Close the connections, and make every later request raise `ClosedError`."""
        self._session.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self._calls.settings.arguments()

    def __repr__(self) -> str:
        return f"<rimeid.Client endpoint={self._calls.settings.endpoint!r}>"


class AsyncClient:
    """`Client` for asyncio, with the same arguments, retries and errors.

    Tasks can share it, and cancelling one ends its request. Use `async with`, or await `close`.
    """

    __module__ = "rimeid"

    def __init__(
        self, endpoint: str, api_key: str | None = None, timeout: float = 5, max_retries: int = 3
    ) -> None:
        _import("rimeid._service.async_session")
        from ._service.async_session import AsyncSession

        self._session = AsyncSession(endpoint, api_key, timeout, max_retries)
        self._calls = self._session.calls

    async def next_id(self) -> int:
        """Return the next ID."""
        return await self._session.run(self._calls.next_id())

    async def next_id_string(self) -> str:
        """Return the next ID as decimal text, the form to put in JSON."""
        return str(await self.next_id())

    async def next_ids(self, count: "SupportsIndex") -> list[int]:
        """Return `count` rising IDs from one request. A server gives at most 10,000 by default."""
        call = self._calls.next_ids(count)
        return await self._session.run(call) if call else []

    def stream(
        self, count: "SupportsIndex | None" = None, *, batch_size: "SupportsIndex" = 100
    ) -> "AsyncIterator[int]":
        """As `Client.stream`, for `async for`."""
        _import("rimeid._service.async_stream")
        from ._service.async_stream import AsyncStream

        return AsyncStream(self.next_ids, count, batch_size)

    async def parse(self, id: "SupportsIndex | Decimal | str") -> "Parts":
        """Split an ID into its fields, with the server's layout."""
        return await self._session.run(self._calls.parse(id))

    async def health(self) -> "Health":
        """Return how the server is. An unhealthy one is a result, and no error."""
        return await self._session.run(self._calls.health())

    async def close(self) -> None:
        """Close the connections, and make every later request raise `ClosedError`."""
        await self._session.close()

    async def __aenter__(self) -> "AsyncClient":
        return self

    async def __aexit__(self, *_exception: object) -> None:
        await self.close()

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self._calls.settings.arguments()

    def __repr__(self) -> str:
        return f"<rimeid.AsyncClient endpoint={self._calls.settings.endpoint!r}>"
