"""`Stream` for asyncio."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from typing import SupportsIndex

from .stream import Backlog


class AsyncStream(AsyncIterator[int]):
    def __init__(
        self,
        fetch: Callable[[int], Awaitable[list[int]]],
        count: SupportsIndex | None,
        batch_size: SupportsIndex,
    ) -> None:
        self._fetch, self._backlog, self._turn = fetch, Backlog(count, batch_size), asyncio.Lock()

    async def __anext__(self) -> int:
        async with self._turn:
            if missing := self._backlog.to_fetch():
                self._backlog.add(await self._fetch(missing))
            return self._backlog.pop(StopAsyncIteration)
