"""A Django model whose primary key is a Snowflake."""

from __future__ import annotations

from datetime import datetime

import rimeid
from django.db import models

ids = rimeid.Generator()


# Migrations name the default, so it must be a function that they can import.
def next_id() -> int:
    return ids.next_id()


class Order(models.Model):
    id: models.BigIntegerField[int, int] = models.BigIntegerField(
        primary_key=True, default=next_id, editable=False
    )
    item: models.CharField[str, str] = models.CharField(max_length=100)

    @classmethod
    def made_between(cls, start: datetime, end: datetime) -> models.QuerySet[Order]:
        return cls.objects.filter(id__range=ids.layout.bounds(start, end)).order_by("id")
