"""Iterating over IDs that are fetched in batches."""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from typing import NoReturn, SupportsIndex

from .._native import InvalidArgumentError, InvalidConfigError
from .calls import LARGEST_BATCH
from .settings import whole_number


class Backlog:
    """The IDs that a stream has fetched and not yet handed out."""

    def __init__(self, count: SupportsIndex | None, batch_size: SupportsIndex) -> None:
        count = sys.maxsize if count is None else count
        self._left = whole_number("count", count, 0, sys.maxsize, InvalidArgumentError)
        self._size = whole_number("batch_size", batch_size, 1, LARGEST_BATCH, InvalidArgumentError)
        self._ids: deque[int] = deque()
        self._process_id = os.getpid()

    def __reduce__(self) -> NoReturn:
        raise InvalidConfigError("a copy of a stream would repeat its IDs: start another stream")

    def to_fetch(self) -> int:
        """How many IDs to `add` before the next `pop`."""
        if self._process_id != os.getpid():
            # The parent hands out these, so a forked child fetches its own.
            self._ids.clear()
            self._process_id = os.getpid()
        return 0 if self._ids else min(self._size, self._left)

    def add(self, ids: list[int]) -> None:
        self._ids.extend(ids)

    def pop(self, end: type[Exception]) -> int:
        if not self._left:
            raise end
        self._left -= 1
        return self._ids.popleft()


class Stream(Iterator[int]):
    """Not a generator, which an error would end for good."""

    def __init__(
        self,
        fetch: Callable[[int], list[int]],
        count: SupportsIndex | None,
        batch_size: SupportsIndex,
    ) -> None:
        self._fetch, self._backlog = fetch, Backlog(count, batch_size)
        # By process: a fork can catch a lock held.
        self._turns: dict[int, threading.Lock] = {}

    def __next__(self) -> int:
        with self._turns.setdefault(os.getpid(), threading.Lock()):
            if missing := self._backlog.to_fetch():
                self._backlog.add(self._fetch(missing))
            return self._backlog.pop(StopIteration)
