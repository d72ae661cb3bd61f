"""Replicas on real coordinators."""

import http.client
import itertools
import random
import re
import signal
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import KEY, WITH_KEY, Server, wait_for
from prometheus_client.parser import text_string_to_metric_families
from rpc import HEALTH, Rpc
from servers import Etcd, free_port

from tests.databases import MariaDB, PostgreSQL

HOUR = 3_600_000


def joining(url, ttl_ms=HOUR):
    return "--coordinator", url, "--fresh-store", "--lease-ttl-ms", ttl_ms


def metric(server, name):
    families = text_string_to_metric_families(server.get("/metrics").text)
    return next(family.samples[0].value for family in families if family.name == name)


def lease_held(server):
    return metric(server, "lease_held")


class Callers:
    """Callers behind a load balancer: a failed call is retried, with its key, on any replica."""

    def __init__(self, replicas):
        self.replicas, self.answers, self.retries = replicas, [], 0
        self.done = threading.Event()

    def run(self, seed):
        dice = random.Random(seed)
        while not self.done.is_set():
            key, count = uuid.uuid4().hex, dice.choice([1, 10, 500])
            while not (ids := self.attempt(replica := dice.choice(self.replicas), key, count)):
                self.retries += 1
                if self.done.is_set():
                    return
            self.answers.append((replica, key, ids))

    def attempt(self, replica, key, count):
        try:
            reply = replica.get(f"/api/v1/ids?count={count}", once=key, timeout=0.5)
        except (OSError, http.client.HTTPException):
            return None
        assert reply.status in (200, 503), reply.text
        return reply.json.get("ids")

    def wait_until_served_by(self, *replicas):
        seen = len(self.answers)
        for replica in replicas:
            wait_for(lambda r=replica: sum(each[0] is r for each in self.answers[seen:]) >= 8)


def test_three_replicas_under_load_with_one_killed_and_one_paused(start, redis):
    # Three nodes in all, so the newcomers must take over the nodes of the other two.
    flags = (*joining(redis.url, 1500), "--node-range", "0-2")
    steady, killed, paused = replicas = [start(*flags) for _ in range(3)]
    assert {each.started["node"] for each in replicas} == {0, 1, 2}

    def newcomer():
        try:
            return start(*flags)
        except AssertionError as failure:
            assert "NODES_EXHAUSTED" in str(failure)

    callers = Callers(replicas)
    with ThreadPoolExecutor(8) as pool:
        running = [pool.submit(callers.run, seed) for seed in range(8)]
        try:
            callers.wait_until_served_by(*replicas)
            killed.kill()
            paused.process.send_signal(signal.SIGSTOP)
            heirs = [wait_for(newcomer) for _ in range(2)]
            replicas += heirs
            callers.wait_until_served_by(*heirs)

            # It wakes to a backlog of requests, and its node is another's.
            paused.process.send_signal(signal.SIGCONT)
            alive = [paused, steady, *heirs]
            wait_for(
                lambda: any("WORKER_UNAVAILABLE" in each.get("/api/v1/id").text for each in alive)
            )
            assert heirs[0].stop() == 0
            callers.wait_until_served_by(steady, paused, heirs[1])
        finally:
            callers.done.set()
    for each in running:
        each.result()

    every_id = [each for _, _, ids in callers.answers for each in ids]
    assert len(every_id) == len(set(every_id))
    assert callers.retries > 0
    alive = itertools.cycle([steady, paused, heirs[1]])
    for first in replicas:
        for _, key, ids in [each for each in callers.answers if each[0] is first][-40:]:
            other = next(replica for replica in alive if replica is not first)
            assert list(map(str, other.ids(len(ids), once=key))) == ids


def test_concurrent_retries_on_different_replicas_agree_and_cost_once(start, redis):
    # A slow layout, so that every replica is drawing before any has finished.
    flags = ("--layout", "sonyflake", "--api-keys", f"{KEY}:big", "--tier", "big=none/none/100000")
    replicas = [start(*joining(redis.url), *flags) for _ in range(3)]
    with ThreadPoolExecutor(9) as pool:
        batches = list(pool.map(lambda each: each.ids(10_000, once="k"), replicas * 3))
    assert all(each == batches[0] for each in batches)
    assert replicas[0].get("/api/v1/id").headers["X-RateLimit-Remaining"] == "89999"
    assert replicas[1].get("/api/v1/id", once="k").status == 409


def test_a_quota_holds_across_replicas_and_within_a_namespace(start, redis):
    flags = (*joining(redis.url), "--api-keys", f"{KEY}:small", "--tier", "small=none/none/30")
    replicas = [start(*flags, "--namespace", name) for name in ("orders", "orders", "Orders")]
    with ThreadPoolExecutor(9) as pool:
        statuses = list(pool.map(lambda each: each.get("/api/v1/id").status, replicas * 20))
    assert (statuses.count(200), statuses.count(429)) == (30, 30)
    assert start(*flags, "--namespace", "users").ids(30)


def test_redis_holds_a_bounded_number_of_records_and_no_secret(start, redis):
    server = start(*joining(redis.url), "--api-keys", KEY, "--idempotency-max-keys", 100)
    for number in range(300):
        server.ids(1, once=f"secret-{number}")
    names = redis.ask("keys", "rimeid:server:*").split()
    assert sum(bool(re.search(":idempotency:[0-9a-f]{64}", name)) for name in names) == 100
    assert not [name for name in names if "secret" in name]
    assert all(int(redis.ask("pttl", name)) != -1 for name in names)


def test_a_possible_duplicate_is_counted(start, redis):
    server = start(*joining(redis.url, 8000), "--node", 600)
    assert metric(server, "possible_duplicates") == 0

    def is_counted():
        # The holder may write its record back before the rival has started.
        redis.ask("hdel", "rimeid:leases:rimeid", 600)
        start(*joining(redis.url), "--node", 600)
        holder = redis.ask("hget", "rimeid:leases:rimeid", 600)
        if f':{server.process.pid}"' in holder:
            return False
        return wait_for(lambda: server.ids(1) and metric(server, "possible_duplicates"))

    assert wait_for(is_counted) == 1


def test_a_lost_lease_is_a_503_until_it_is_back(start, redis):
    server = start(*joining(redis.url, 1500))
    rpc = Rpc(server)
    wait_for(lambda: lease_held(server) == 1)
    before = server.ids(1000)
    redis.process.send_signal(signal.SIGSTOP)

    wait_for(lambda: server.get("/api/v1/health").status == 503)
    wait_for(lambda: lease_held(server) == 0 and rpc("Check", HEALTH).status == 2)
    with ThreadPoolExecutor(20) as pool:
        replies = list(pool.map(server.get, ["/api/v1/id"] * 20))
    assert {(each.refusal, each.error["details"]["cause"]) for each in replies} == {
        ((503, "WORKER_UNAVAILABLE"), "LEASE_LOST")
    }
    assert str(redis.port) not in replies[0].error["message"]

    redis.process.send_signal(signal.SIGCONT)
    wait_for(lambda: server.health()["status"] == "healthy" and rpc("Check", HEALTH).status == 1)
    assert server.ids(1)[0] > before[-1]


def test_without_redis_ids_go_on_but_an_idempotency_key_is_refused(start, redis):
    server = start(*joining(redis.url), "--api-keys", f"{KEY}:small", "--tier", "small=none/none/5")
    redis.kill()
    wait_for(lambda: server.health()["status"] == "degraded")
    assert server.get("/api/v1/id", once="k").refusal == (503, "SERVICE_UNAVAILABLE")
    assert server.ids(5)
    assert server.get("/api/v1/id").status == 429

    redis.start()
    wait_for(lambda: server.health()["status"] == "healthy")
    assert server.ids(2, once="k") == server.ids(2, once="k")


def test_sigterm_frees_the_node_at_once(start, fail_to_start, redis):
    flags = (*joining(redis.url), "--node-range", "7-7")
    first = start(*flags)
    assert (first.started["scope"], first.started["node"]) == ("fleet", 7)
    last = first.ids(5000)[-1]
    assert "NODES_EXHAUSTED" in fail_to_start("--port", 0, *flags, status=1)
    assert first.stop() == 0
    assert start(*flags).ids(1)[0] > last


def test_a_failed_start_frees_the_node(start, fail_to_start, redis, server):
    flags = (*joining(redis.url), "--node-range", "7-7")
    assert "can't listen" in fail_to_start("--port", server.port, *flags, status=1)
    assert start(*flags).ids(1)


def test_sigterm_ends_the_wait_in_a_new_namespace(redis, tmp_path):
    server = Server(
        tmp_path / "waiting", ["--port", 0, "--coordinator", redis.url, "--lease-ttl-ms", HOUR]
    )
    try:
        wait_for(lambda: "WARN" in server.log_path.read_text())
        assert server.stop() == 0
        assert not server.logged("listening")
    finally:
        server.kill()


def test_a_password_is_used_as_pasted_and_never_shown(start, start_redis, fail_to_start):
    redis = start_redis("--requirepass", "secret@/?#:x")
    server = start(*joining(f"redis://:secret@/?#:x@{redis.address}/2"), "--log-level", "debug")
    assert server.ids(1, once="k") == server.ids(1, once="k")
    messages = [
        fail_to_start("--port", 0, flag, f"redis://{user}{redis.address}", status=1)
        for flag in ("--coordinator", "--store")
        for user in ("", ":secret-wrong@")
    ]
    redis.kill()
    wait_for(lambda: server.logged("the store can't be reached"))
    assert "secret" not in server.log_path.read_text() + "".join(messages)


@pytest.mark.parametrize("flag", ["--coordinator", "--store"])
def test_an_unreachable_redis_at_start_is_an_error(fail_to_start, flag):
    assert "can't be used" in fail_to_start(
        "--port", 0, flag, f"redis://127.0.0.1:{free_port()}", status=1
    )


@pytest.mark.parametrize("kind", [Etcd, PostgreSQL, MariaDB])
def test_a_coordinator_that_is_not_redis(start, redis, kind):
    with kind() as coordinator:
        flags = ("--coordinator", coordinator.url, "--node-range", "0-2", *WITH_KEY)
        first, second = (start(*flags, "--store", redis.url) for _ in range(2))
        alone = start(*WITH_KEY, "--node-range", "0-2", env={"RIMEID_COORDINATOR": coordinator.url})
        assert {each.started["node"] for each in (first, second, alone)} == {0, 1, 2}
        assert first.ids(3, once="k") == second.ids(3, once="k") != alone.ids(3, once="k")
        assert (first.started["store"], alone.started["store"]) == ("redis", "memory")
        warned = ["keeps its own" in each.log_path.read_text() for each in (first, alone)]
        assert warned == [False, True]

        last = alone.ids(5000)[-1]
        assert alone.stop() == 0
        assert start(*flags).ids(1)[0] > last


@pytest.mark.parametrize("kind", [PostgreSQL, MariaDB])
def test_a_lease_from_a_database_comes_back_after_a_crash(start, kind):
    with kind() as database:
        server = start("--coordinator", database.url, "--lease-ttl-ms", 1500)
        wait_for(lambda: server.health()["status"] == "healthy")
        database.kill()
        wait_for(lambda: server.get("/api/v1/id").status == 503)
        assert server.health()["status"] == "unhealthy"
        last = int(server.health()["last_id"] or 0)
        database.start()
        ids = wait_for(lambda: server.get("/api/v1/ids?count=5000").json.get("ids"))
        assert int(ids[0]) > last
        assert server.stop() == 0
