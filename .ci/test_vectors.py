"""IDs that other libraries made, with the fields that they report, read by the installed wheel."""

import json
import re
from pathlib import Path

import pytest
import rimeid

VECTORS = Path(__file__).resolve().parents[2] / "shared/vectors"


def each_row_of(name):
    rows = [json.loads(line) for line in (VECTORS / f"{name}.jsonl").read_text().splitlines()]
    assert rows
    return pytest.mark.parametrize("row", rows, ids=[row["id"] for row in rows])


def assert_fields(parts, row, *names):
    assert {name: getattr(parts, name) for name in names} == {name: row[name] for name in names}


@each_row_of("snowflake")
def test_snowflake(row):
    layout = rimeid.Layout(**row["layout"])
    assert_fields(layout.parse(row["id"]), row, "timestamp_ms", "node", "sequence")
    assert layout.compose(row["timestamp_ms"], row["node"], row["sequence"]) == int(row["id"])


@each_row_of("hybrid")
def test_hybrid(row):
    layout, made = rimeid.HybridLayout(**row["widths"]), int(row["id"])
    assert_fields(layout.parse(made), row, "timestamp_ms", "node", "random", "sequence")
    for encoding in ("base62_lower_first", "hex"):
        assert layout.decode(row[encoding], encoding) == made
        assert layout.encode(made, encoding).lstrip("0") == row[encoding].lstrip("0")


@each_row_of("text")
def test_text(row):
    # The source lets a prefix end in a line feed, which the format forbids.
    if row["prefix"] and not re.fullmatch("[a-z][a-z0-9]{0,7}", row["prefix"]):
        with pytest.raises(rimeid.InvalidIdError, match="prefix"):
            rimeid.parse_text(row["id"])
    else:
        parts = rimeid.parse_text(row["id"])
        assert_fields(parts, row, "timestamp_ms", "node", "prefix", "profile")
