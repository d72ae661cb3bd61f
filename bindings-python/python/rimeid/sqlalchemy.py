"""A SQLAlchemy type for Snowflake IDs: `mapped_column(SnowflakeType, primary_key=True)`."""

from __future__ import annotations

from typing import Any

from sqlalchemy import BigInteger, ColumnDefault, Dialect, MetaData, Table, TypeDecorator, event
from sqlalchemy.engine import Engine, ExceptionContext

import rimeid

__all__ = ["SnowflakeType"]


class SnowflakeType(TypeDecorator[int]):
    """A BIGINT that holds an ID. It takes decimal text too, and refuses a float.

    Where an integer key would count up, this one takes its IDs from `rimeid.next_id`: as a table's
    only primary key, with no default and no foreign key.
    """

    impl = BigInteger
    cache_ok = True

    # Alembic writes a type from its module and repr, and imports only SQLAlchemy's. With these two
    # a migration says `sa.BigInteger()`, and so runs as it was written.
    __module__ = "sqlalchemy.types"

    def __repr__(self) -> str:
        return "BigInteger()"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, ()

    @property
    def python_type(self) -> type[int]:
        return int

    def process_bind_param(self, value: Any, dialect: Dialect) -> int | None:
        # A query may compare with any integer.
        return value if value is None or type(value) is int else rimeid.parse(value).id


def _unpickle() -> SnowflakeType:
    """Pickle would look for the class in the module that it names."""
    return SnowflakeType()


def _next_id() -> int:
    # Looked up each time, so that a test can patch it.
    return rimeid.next_id()


@event.listens_for(Engine, "handle_error")
def _keep_passing_errors(context: ExceptionContext) -> BaseException | None:
    """SQLAlchemy would wrap the error, and so hide it from a handler that answers 503."""
    error = context.original_exception
    return error if isinstance(error, rimeid.Error) and error.retryable else None


@event.listens_for(Table, "after_parent_attach")
def _fill_primary_key(table: Table, _: MetaData) -> None:
    for column in table.primary_key:
        is_ours = isinstance(column.type, SnowflakeType) and column.server_default is None
        if is_ours and column.autoincrement == "auto":
            column.autoincrement = False
            if len(table.primary_key) == 1 and not column.foreign_keys and column.default is None:
                column.default = ColumnDefault(_next_id)
