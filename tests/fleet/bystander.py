"""A live holder for a test to run some tool around, with the check that it repeated no ID."""

from contextlib import contextmanager

from tests.fleet.fleet import Fleet

TWO_NODES = {"node": 0, "node_range": "0-1", "lease_ttl_ms": 4000, "shared": False}


@contextmanager
def undisturbed_holder(url, folder):
    fleet = Fleet(folder)
    try:
        holder = fleet.start(url, **TWO_NODES)
        holder.ask("spin")
        yield
        # It would be given the same node, or have to wait, had the tool touched the table.
        newcomer = fleet.start(url, **TWO_NODES)
        assert (newcomer.await_id()["node"], newcomer.log()) == (1, "")
        holder.await_renewal()
        assert holder.await_id()["node"] == 0
    finally:
        fleet.stop()
    fleet.assert_no_overlap()
