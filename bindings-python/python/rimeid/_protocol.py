"""The interface that code can depend on, so that its tests can pass a fake.

Type checkers see a `Protocol`. Like `os.PathLike`, it is built here without `typing`, which takes
longer to import than this whole package.
"""

from abc import ABC, abstractmethod


class IdGenerator(ABC):
    """Anything that hands out IDs.

    `Generator`, `HybridGenerator`, `Counter` and `Client` are each an `IdGenerator[int]`, and
    `TextGenerator` is an `IdGenerator[str]`.
    """

    __module__ = "rimeid"
    __slots__ = ()
    __class_getitem__ = classmethod(type(list[int]))

    @abstractmethod
    def next_id(self) -> object:
        """Return the next ID."""

    @classmethod
    def __subclasshook__(cls, other: type) -> bool:
        if cls is IdGenerator and callable(getattr(other, "next_id", None)):
            return True
        return NotImplemented
