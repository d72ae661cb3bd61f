"""Which changes of a Redis close a namespace, on a server of one's own and on a hosted one."""

import itertools
import json
import re
import time
import uuid

import pytest

from tests.fleet.doctor import command, warnings_of
from tests.fleet.hosted import Hosted, redis_without
from tests.servers import HOST, Redis, eventually

# One TTL for all, since a longer one would make the namespace's record the first write.
TTL_MS = 1000
ONE_NODE = {"node_range": "0-0", "lease_ttl_ms": TTL_MS}
UNSEEN = "would go unseen"


def key(fleet):
    return f"rimeid:leases:{fleet.namespace}"


def record(redis, fleet, name="namespace"):
    return json.loads(redis.ask("hget", key(fleet), name))


def floor_after_a_lease(redis, fleet, url=None):
    """It is 0 until the namespace is first closed."""
    options = {"fresh_store": True, "node": 0, "lease_ttl_ms": TTL_MS}
    fleet.start_when_possible(url or redis.url, **options).ask("close")
    return record(redis, fleet)["floor_ms"]


def info(redis, field):
    return re.search(f"{field}:(.*)", redis.ask("info"))[1].strip()


def back_up(redis):
    redis.ask("--rdb", redis.folder / "backup.rdb")
    assert (redis.folder / "backup.rdb").read_bytes().startswith(b"REDIS")


def follow(replica, master):
    replica.ask("replicaof", HOST, master.port)
    eventually(lambda: info(replica, "master_link_status") == "up")


def forget_replicas(redis):
    """It takes a new replication ID, and drops the second one that a promotion left."""
    before = info(redis, "master_replid")
    redis.ask("config", "set", "repl-backlog-ttl", 1)
    eventually(lambda: info(redis, "master_replid") != before)
    redis.ask("config", "set", "repl-backlog-ttl", 3600)


def test_a_backup_or_a_new_replica_closes_nothing(fleet):
    with redis_without() as redis, Redis() as replica:
        floor_after_a_lease(redis, fleet)
        for change in [back_up, forget_replicas, lambda master: follow(replica, master)]:
            before = record(redis, fleet)["server"]
            change(redis)
            assert "will wait" not in warnings_of(redis.url, fleet)
            assert floor_after_a_lease(redis, fleet) == 0
            # Older releases go by this name alone.
            name = f"{info(redis, 'run_id')}/{info(redis, 'master_replid')}"
            assert record(redis, fleet)["server"] == name != before


@pytest.mark.parametrize("covers_its_tracks", [False, True])
def test_a_spell_as_a_replica_is_noticed_without_a_restart(fleet, covers_its_tracks):
    with redis_without() as redis, redis_without() as stale:
        floor_after_a_lease(redis, fleet)
        assert redis.ask("migrate", HOST, stale.port, key(fleet), 0, 30_000, "copy") == "OK"
        floor_after_a_lease(redis, fleet)
        forgotten_ms = record(redis, fleet, 0)["ceiling_ms"]
        follow(redis, stale)
        redis.ask("replicaof", "no", "one")
        if covers_its_tracks:
            forget_replicas(redis)
        floor_ms = floor_after_a_lease(redis, fleet)
        assert floor_ms > forgotten_ms

        for change in [back_up, forget_replicas, back_up]:
            change(redis)
            assert floor_after_a_lease(redis, fleet) == floor_ms


@pytest.mark.parametrize("missing", [["INFO"], ["TIME"], ["INFO", "TIME"], ["EVAL"]], ids="+".join)
def test_with_commands_kept_from_scripts_a_loss_is_still_told_from_a_backup(fleet, missing):
    with redis_without(*missing) as redis, Hosted(redis) as hosted:
        floor_after_a_lease(redis, fleet, hosted.url)
        back_up(redis)
        assert floor_after_a_lease(redis, fleet, hosted.url) == 0
        warnings = warnings_of(hosted.url, fleet)
        assert UNSEEN not in warnings
        assert ("a proxy may be answering" in warnings) == (missing != ["TIME"])

        redis.ask("save")
        forgotten = fleet.start_when_possible(hosted.url, **ONE_NODE)
        forgotten.await_renewal()
        forgotten.await_id()
        forgotten.pause()
        ceiling_ms = record(redis, fleet, 0)["ceiling_ms"]
        redis.kill()
        redis.start()
        assert floor_after_a_lease(redis, fleet, hosted.url) >= ceiling_ms


@pytest.mark.parametrize("missing", [[], ["INFO"]], ids="+".join)
def test_a_claim_that_lands_on_another_server_waits_like_any_other(fleet, missing):
    def fail_over(_name, request):
        if b"\r\nswap\r\n" in request:
            hosted.redis = stale

    with (
        redis_without(*missing) as redis,
        redis_without(*missing) as stale,
        Hosted(redis) as hosted,
    ):
        floor_after_a_lease(redis, fleet, hosted.url)
        assert redis.ask("migrate", HOST, stale.port, key(fleet), 0, 30_000, "copy") == "OK"
        hosted.before = fail_over
        fleet.start_when_possible(hosted.url, **ONE_NODE)
        assert record(stale, fleet, 0)["floor_ms"] >= record(stale, fleet)["floor_ms"] > 0


@pytest.mark.parametrize("moment", ["WATCH", "EXEC"])
def test_without_scripts_a_rival_that_writes_first_keeps_the_node(fleet, moment):
    ceiling_ms = round(time.time() * 1000) + 600_000
    held = {"version": 1, "floor_ms": 0, "ceiling_ms": ceiling_ms, "holder": "h:1", "token": "1"}

    def let_a_rival_in(name, _request):
        if name == moment:
            hosted.before = lambda *_: None
            redis.ask("hset", key(fleet), 0, json.dumps(held))

    with redis_without("EVAL") as redis, Hosted(redis) as hosted:
        floor_after_a_lease(redis, fleet, hosted.url)
        hosted.before = let_a_rival_in
        assert fleet.start_when_possible(hosted.url, node=0, lease_ttl_ms=TTL_MS).node != 0
        assert record(redis, fleet, 0) == held


def named(name):
    return lambda info, connection: re.sub(r"(?<=run_id:)\w+", str(name(connection)), info)


SHARDS = itertools.cycle("ab")
PROXIES = {
    "filtered": lambda info, _: re.sub("(run_id|master_replid).*\n", "", info),
    "random": named(lambda _: uuid.uuid4().hex),
    "by-turns": named(lambda _: next(SHARDS)),
    "by-connection": named(lambda connection: connection),
}


@pytest.mark.parametrize("kind", ["missing", *PROXIES])
def test_a_server_with_no_steady_name_grants_at_once_and_is_warned_of(fleet, kind):
    with redis_without("INFO") as redis, Hosted(redis, PROXIES.get(kind)) as hosted:
        url = redis.url if kind == "missing" else hosted.url
        assert [floor_after_a_lease(redis, fleet, url) for _ in range(2)] == [0, 0]
        assert fleet.holders[-1].log().count(UNSEEN) == 1
        assert UNSEEN in warnings_of(url, fleet)

        redis.ask("flushall")
        fleet.start_when_possible(url, **ONE_NODE)
        assert record(redis, fleet)["floor_ms"] > 0


def test_holders_whose_proxies_give_two_names_stop_closing_the_namespace(fleet):
    with (
        redis_without("INFO") as redis,
        Hosted(redis, named(lambda _: "east")) as east,
        Hosted(redis, named(lambda _: "west")) as west,
    ):
        first = fleet.start(east.url, fresh_store=True, lease_ttl_ms=TTL_MS)
        second = fleet.start_when_possible(west.url, lease_ttl_ms=TTL_MS)
        eventually(lambda: record(redis, fleet)["server"] == "unsteady")
        settled = record(redis, fleet)
        for holder in [first, second] * 2:
            holder.await_renewal()
        assert record(redis, fleet) == settled


def test_a_user_without_info_shares_a_namespace_with_one_who_has_it(fleet):
    with Redis() as redis:
        assert redis.ask("acl", "setuser", "app", "on", ">pw", "~*", "+@all", "-@dangerous") == "OK"
        blind = f"redis://app:pw@{redis.address}"
        urls = [redis.url, blind, redis.url, blind]
        assert [floor_after_a_lease(redis, fleet, url) for url in urls] == [0] * 4
        report = command(blind, fleet, "doctor")
        assert report.returncode == 1 and "give it +info" in report.stdout.split("status")[-1]


def test_a_replica_that_takes_writes_is_refused(fleet):
    with redis_without() as master, Redis("--replica-read-only", "no") as replica:
        fleet.start(master.url, fresh_store=True)
        follow(replica, master)
        assert "it is a replica" in fleet.refusal(replica.url)["message"]
        assert command(replica.url, fleet, "doctor").returncode == 1


def test_doctor_asks_for_a_majority_of_the_servers(fleet):
    with redis_without() as master, Redis() as first, Redis() as second, Redis() as third:
        for count, replica in enumerate([first, second, third], 1):
            follow(replica, master)
            needed = (count + 1) // 2
            for setting in (needed - 1, needed):
                master.ask("config", "set", "min-replicas-to-write", setting)
                advice = f"min-replicas-to-write is at least {needed}"
                assert (advice in warnings_of(master.url, fleet)) == (setting < needed)


def test_a_restart_that_also_takes_info_away_is_noticed(fleet):
    with Redis() as redis:
        floor_after_a_lease(redis, fleet)
        redis.ask("save")
        redis.kill()
        redis.flags += ["--rename-command", "INFO", ""]
        assert floor_after_a_lease(redis.start(), fleet) > 0


def test_without_time_the_clock_is_that_of_info_and_never_the_host_s(fleet):
    with redis_without("TIME") as redis:
        fleet.start(redis.url, fresh_store=True)
        assert fleet.refusal(redis.url, clock="+1d")["error"] == "CLOCK_REGRESSION"
    with redis_without("TIME", "INFO") as redis:
        assert "allow TIME" in fleet.refusal(redis.url)["message"]
