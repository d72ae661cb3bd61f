"""A dead process's node goes to the next one on its host, and a live one's never does."""

import os
import shutil
import subprocess
import sys

import pytest
import redis
import rq

from tests.servers import Redis

# No lease runs out during a test, and none is renewed.
ONE_NODE = {"node_range": "0-0", "fresh_store": True, "lease_ttl_ms": 3_600_000}


def assert_full(store, fleet, **options):
    assert fleet.refusal(store.url, **ONE_NODE | options)["error"] == "NODES_EXHAUSTED"


def test_a_crash_loop_stays_on_one_node(store, fleet):
    for _ in range(12):
        holder = fleet.start(store.url, **ONE_NODE)
        holder.ask("spin")
        holder.await_id()
        holder.kill()
    assert len(list(fleet.state_dir.iterdir())) == 1


def test_the_next_holder_goes_on_above_the_dead_ones_last_id(store, fleet):
    first = fleet.start(store.url, **ONE_NODE)
    last = first.ask("draw")["id"]
    first.kill()
    slow = fleet.start(store.url, clock="-40s", max_drift_ms=60_000, **ONE_NODE)
    assert slow.await_id()["id"] > last


def test_a_holder_that_has_renewed_is_followed_too(store, fleet):
    first = fleet.start(store.url, **ONE_NODE | {"lease_ttl_ms": 8000})
    first.await_renewal()
    first.kill()
    assert fleet.start(store.url, **ONE_NODE).node == 0


def test_a_newcomer_frees_the_dead_and_leaves_the_living(store, fleet):
    pool = ONE_NODE | {"node_range": "0-3"}
    paused, *others = [fleet.start(store.url, **pool) for _ in range(4)]
    paused.pause()
    assert_full(store, fleet, **pool)
    for holder in others:
        holder.kill()
    # All but the first are on other hosts.
    newcomers = [fleet.start(store.url, shared=shared, **pool) for shared in (True, False, False)]
    assert {holder.node for holder in newcomers} == {holder.node for holder in others}
    paused.resume()
    assert paused.ask("draw")["node"] == paused.node


def test_a_copied_folder_takes_no_live_node(store, fleet):
    holder = fleet.start(store.url, **ONE_NODE)
    copy = shutil.copytree(fleet.state_dir, fleet.folder / "copy")
    assert_full(store, fleet, state_dir=str(copy))
    assert holder.ask("draw")["node"] == 0


def test_an_image_layer_takes_no_live_node(store, fleet):
    # An overlay keeps a file's inode number, and has locks of its own.
    holder = fleet.start(store.url, **ONE_NODE)
    top = fleet.folder / "top"
    top.mkdir()
    script = f"""
        mount -t tmpfs none {top}; cd {top}; mkdir -m 700 upper work merged
        mount -t overlay -o userxattr,lowerdir={fleet.state_dir},upperdir=upper,workdir=work \
            none merged
        exec "$@"
    """
    under = ["unshare", "-Urm", "sh", "-ec", script, "sh"]
    assert_full(store, fleet, state_dir=f"{top}/merged", under=under)
    assert holder.ask("draw")["node"] == 0


def test_a_live_holder_that_lost_its_lock_moves_on_and_repeats_nothing(store, fleet):
    pool = ONE_NODE | {"node_range": "0-1", "node": 0}
    first = fleet.start(store.url, **pool)
    first.ask("draw")
    first.ask("lose_lock")
    second = fleet.start(store.url, **pool)
    assert second.ask("draw")["node"] == 0
    assert first.await_id()["node"] == 1


def test_a_restored_copy_that_dies_does_not_free_the_originals_node(store, fleet):
    pool = ONE_NODE | {"node_range": "0-1", "node": 0}
    copy = fleet.start(store.url, **pool)
    assert copy.ask("restore")["node"] == 1
    copy.kill()
    assert fleet.start(store.url, **pool).node == 1
    assert_full(store, fleet, **pool)


def test_a_lease_in_another_namespace_is_left_for_that_one(store, fleet):
    fleet.start(store.url, **ONE_NODE).kill()
    fleet.start(store.url, namespace=f"{fleet.namespace}-other", **ONE_NODE).ask("close")
    assert fleet.start(store.url, **ONE_NODE).node == 0


@pytest.mark.parametrize("options", [{"state_dir": "/dev/null/ids"}, {"shared": False}])
def test_with_no_folder_a_lease_runs_out_as_ever(store, fleet, options):
    holder = fleet.start(store.url, strict=True, **ONE_NODE | options)
    assert holder.ask("draw")["node"] == 0 and holder.log() == ""
    holder.kill()
    assert_full(store, fleet, **options)


def test_old_lease_files_are_cleared_away_and_nothing_else_is(store, fleet):
    fleet.start(store.url, namespace=f"{fleet.namespace}-old", **ONE_NODE).kill()
    (litter,) = fleet.state_dir.iterdir()
    foreign = fleet.state_dir / "dhcp.lease"
    foreign.write_text("not rimeid's")
    for file in (litter, foreign):
        os.utime(file, (0, 0))
    fleet.start(store.url, **ONE_NODE)
    assert (litter.exists(), foreign.exists()) == (False, True)


def test_rq_runs_each_job_in_a_fork_and_needs_no_more_than_two_nodes(fleet):
    (fleet.folder / "jobs.py").write_text("import rimeid\ndef job(): return rimeid.next_id()")
    with Redis() as server:
        queue = rq.Queue(connection=redis.Redis.from_url(server.url))
        jobs = [queue.enqueue("jobs.job") for _ in range(60)]
        variables = {
            "RIMEID_COORDINATOR": server.url,
            "RIMEID_NODE_RANGE": "0-1",
            "RIMEID_FRESH_STORE": "true",
            "RIMEID_STATE_DIR": str(fleet.state_dir),
        }
        worker = [sys.executable, "-m", "rq.cli", "worker", "--burst", "-q", "--url", server.url]
        subprocess.run(worker, cwd=fleet.folder, env=os.environ | variables, check=True)
        ids = [job.return_value() for job in jobs]
    assert None not in ids and len(set(ids)) == 60
