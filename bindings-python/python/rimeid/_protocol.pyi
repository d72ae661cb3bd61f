from abc import abstractmethod
from types import GenericAlias
from typing import Protocol, TypeVar, runtime_checkable

_Id_co = TypeVar("_Id_co", covariant=True)

@runtime_checkable
class IdGenerator(Protocol[_Id_co]):
    """Anything that hands out IDs."""

    __slots__ = ()

    def __class_getitem__(cls, item: object, /) -> GenericAlias: ...
    @abstractmethod
    def next_id(self) -> _Id_co:
        """Return the next ID."""
