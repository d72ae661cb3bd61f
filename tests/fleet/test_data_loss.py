"""Stores that restart, lose data or lose a member."""

import contextlib
import signal

import pytest

from tests.fleet.proxy import Proxy
from tests.servers import HOST, Etcd, Redis, Sentinel, Shard, eventually, free_port


def flush(redis):
    redis.ask("flushall")


def restart(redis):
    """It comes back with the last dump, if there is one."""
    redis.kill()
    redis.start()


@pytest.mark.parametrize(
    ("lose", "has_dump", "reason"),
    [(flush, False, "no history"), (restart, False, "no history"), (restart, True, "restarted")],
)
def test_a_forgotten_lease_is_waited_out(fleet, lose, has_dump, reason):
    pool = {"node_range": "0-0", "lease_ttl_ms": 3000}
    with Redis() as redis, Proxy(redis) as proxy:
        fleet.start(redis.url, fresh_store=True, **pool).ask("close")
        if has_dump:
            redis.ask("save")
        forgotten = fleet.start_when_possible(proxy.url, **pool)
        forgotten.ask("spin")
        proxy.is_cut = True
        ceiling_ms = forgotten.ask("status")["expires_ms"]
        lose(redis)

        # With a slow clock, only the floor keeps it off the forgotten ticks.
        successor = fleet.start(redis.url, clock="-2s", **pool)
        assert successor.await_id()["id"] >> 22 > ceiling_ms - 1_704_067_200_000
        assert reason in successor.log()


@pytest.mark.parametrize("lose", [flush, restart])
def test_a_live_holder_writes_its_lease_back_and_goes_on(fleet, lose):
    pool = {"node_range": "0-1", "node": 0, "lease_ttl_ms": 6000}
    with Redis() as redis:
        holder = fleet.start(redis.url, fresh_store=True, **pool)
        holder.ask("spin")
        holder.await_renewal()
        lose(redis)
        eventually(lambda: redis.ask("hexists", f"rimeid:leases:{fleet.namespace}", 0) == "1")
        # It is told that the store is new, and the holder's word counts for more.
        newcomer = fleet.start(redis.url, fresh_store=True, **pool)
        assert (newcomer.ask("draw")["node"], holder.ask("draw")["node"]) == (1, 0)
        assert "emptied, restarted or failed over" in newcomer.log()
        assert holder.ask("status")["errors"] == 0


def test_sentinel_fails_over_to_a_replica_that_missed_a_lease(fleet):
    with contextlib.ExitStack() as servers:
        master = servers.enter_context(Redis("--repl-diskless-sync-delay", 0))
        replica = servers.enter_context(Redis("--replicaof", HOST, master.port))
        eventually(lambda: "state=online" in master.ask("info", "replication"))
        sentinel = servers.enter_context(Sentinel(master))
        url = (
            f"redis+sentinel://{HOST}:{free_port()},{sentinel.address}/main?sentinel_password=watch"
        )
        survivor = fleet.start(url, node_range="1-1", lease_ttl_ms=8000, fresh_store=True)
        survivor.ask("spin")
        eventually(lambda: replica.ask("hexists", f"rimeid:leases:{fleet.namespace}", 1) == "1")
        known = ("-a", "watch", "sentinel", "replicas", "main")
        eventually(lambda: "master-link-status\nok" in sentinel.ask(*known))

        replica.process.send_signal(signal.SIGSTOP)
        master.ask("client", "kill", "type", "replica")
        missed = fleet.start(master.url, node_range="0-0", lease_ttl_ms=8000)
        missed.ask("spin")
        master.kill()
        replica.process.send_signal(signal.SIGCONT)
        assert replica.ask("hexists", f"rimeid:leases:{fleet.namespace}", 0) == "0"

        # Its own TTL is short, so it must wait for the namespace's.
        successor = fleet.start_when_possible(url, node_range="0-0", lease_ttl_ms=2000)
        assert successor.await_id()["id"] > max(missed.ids())
        assert missed.await_error()["error"] == "LEASE_LOST"
        survivor.await_renewal()
        assert survivor.await_id()["node"] == 1


def test_a_cluster_is_followed_to_the_shard_and_through_a_migration(fleet):
    with Shard() as full, Shard() as empty:
        full.ask("cluster", "addslotsrange", 0, 16383)
        full.ask("cluster", "meet", HOST, empty.port, empty.bus)
        for server in (full, empty):
            eventually(lambda server=server: "state:ok" in server.ask("cluster", "info"))
        assert "redis+cluster://" in fleet.refusal(empty.url)["message"]
        url = f"redis+cluster://{HOST}:{free_port()},{empty.address}"
        holder = fleet.start(url, fresh_store=True, lease_ttl_ms=4000)
        holder.ask("spin")

        key = f"rimeid:leases:{fleet.namespace}"
        slot, new_owner = full.ask("cluster", "keyslot", key), empty.ask("cluster", "myid")
        eventually(lambda: "handshake" not in full.ask("cluster", "nodes"))
        assert (
            empty.ask("cluster", "setslot", slot, "importing", full.ask("cluster", "myid")) == "OK"
        )
        assert full.ask("cluster", "setslot", slot, "migrating", new_owner) == "OK"
        assert full.ask("migrate", HOST, empty.port, key, 0, 30_000) == "OK"
        holder.await_renewal()
        holder.await_renewal()
        for server in (empty, full):
            assert server.ask("cluster", "setslot", slot, "node", new_owner) == "OK"
        holder.await_renewal()
        assert holder.await_id()["node"] == holder.node


def test_etcd_goes_on_with_two_members_of_three_and_stops_with_one(fleet):
    with contextlib.ExitStack() as servers:
        members = [Etcd() for _ in range(3)]
        for member in members:
            servers.callback(member.remove)
            member.members = members
            member.spawn()
        for member in members:
            eventually(member.is_ready)
        url = "etcd://" + ",".join(member.address for member in members)
        holder = fleet.start(url, lease_ttl_ms=4000)
        holder.ask("spin")

        members[0].kill()
        holder.await_renewal()
        holder.await_renewal()
        newcomer = fleet.start_when_possible(url)
        assert newcomer.ask("draw")["node"] != holder.await_id()["node"]

        members[1].kill()
        assert holder.await_error()["error"] == "LEASE_LOST"
        members[1].spawn()
        holder.await_id()
