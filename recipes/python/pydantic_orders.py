"""A Pydantic type for an ID: an `int` in Python, and a string in JSON."""

from typing import Annotated

import rimeid
from pydantic import BaseModel, Field, PlainSerializer, PlainValidator


def read_id(value: int | str) -> int:
    # rimeid's refusal is a ValueError, which Pydantic reports under the field's name.
    return rimeid.parse(value).id


Id = Annotated[
    int,
    PlainValidator(read_id, json_schema_input_type=str),
    PlainSerializer(str, return_type=str, when_used="json"),
]


class Order(BaseModel):
    id: Id = Field(default_factory=rimeid.next_id)
    item: str
