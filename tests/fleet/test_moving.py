"""Rolling deployments that change how nodes are chosen, by the steps of docs/deploying.md."""

import re
from pathlib import Path

import pytest

from tests.databases import PostgreSQL
from tests.servers import Redis

MANUAL = (Path(__file__).parents[2] / "docs/deploying.md").read_text()
STEPS = MANUAL.partition("## Changing the setup")[2].partition("\n## ")[0]
TO_A_COORDINATOR, OLD_HALF, NEW_HALF = re.findall(r"RIMEID_NODE_RANGE=([\d-]+)", STEPS)


@pytest.fixture(scope="module")
def database():
    with PostgreSQL() as server:
        yield server


def start_drawing(fleet, url, count=4, **options):
    holders = [fleet.start(url, **options) for _ in range(count)]
    for holder in holders:
        holder.ask("spin")
        holder.await_id()
    return holders


def assert_within(holders, node_range):
    first, last = map(int, node_range.split("-"))
    assert all(first <= holder.node <= last for holder in holders)


@pytest.mark.parametrize("node_range", [None, TO_A_COORDINATOR])
def test_from_fixed_nodes_or_none_to_a_coordinator(database, fleet, node_range):
    old = [start_drawing(fleet, None, 1, node=node)[0] for node in (0, 1, 255, None)]
    assert_within(old, "0-511")
    assert_within(start_drawing(fleet, database.url, node_range=node_range), "512-1015")


def test_a_node_that_is_still_in_use_here_is_not_preferred(database, fleet):
    (old,) = start_drawing(fleet, None, 1, node=3)
    (new,) = start_drawing(fleet, database.url, 1, node=3)
    assert new.node != 3 and "preferred node 3 is passed over" in new.log()
    assert fleet.refusal(database.url, node=3, node_range="3-3")["error"] == "NODES_EXHAUSTED"
    old.kill()
    fleet.start_when_possible(database.url, node=3, node_range="3-3", lease_ttl_ms=1000)


def test_from_one_coordinator_to_another(database, fleet):
    with Redis() as redis:
        before = start_drawing(fleet, redis.url, fresh_store=True)
        first_step = start_drawing(fleet, redis.url, node_range=OLD_HALF)
        for holder in before:
            holder.ask("close")
        second_step = start_drawing(fleet, database.url, node_range=NEW_HALF)
        assert_within(first_step, OLD_HALF)
        assert_within(second_step, NEW_HALF)
        assert int(OLD_HALF.split("-")[1]) < int(NEW_HALF.split("-")[0])
        for holder in first_step:
            holder.ask("close")
        start_drawing(fleet, database.url)
