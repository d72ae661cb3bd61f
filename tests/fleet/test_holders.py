"""Faults of the holders and their links, on every store."""

import base64
import json
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.databases import Database
from tests.fleet.proxy import Proxy
from tests.servers import Redis, eventually

ONE_NODE = {"node_range": "0-0", "fresh_store": True}
SHORT = {**ONE_NODE, "lease_ttl_ms": 1500}


def test_fifty_processes_on_one_host_get_fifty_nodes(store, fleet):
    holders = [fleet.spawn(store.url, fresh_store=True) for _ in range(50)]
    assert len({holder.reply()["node"] for holder in holders}) == 50
    assert len({holder.ask("draw")["node"] for holder in holders}) == 50


def test_a_paused_holder_is_fenced_and_then_recovers(store, fleet):
    first = fleet.start(store.url, **SHORT)
    first.ask("spin")
    first.await_renewal()
    first.pause()
    second = fleet.start_when_possible(store.url, **ONE_NODE)
    second.ask("spin")
    first.resume()

    refusal = first.ask("draw")
    assert refusal["error"] == "LEASE_LOST"
    eventually(lambda: "are all leased" in first.ask("draw")["message"])
    assert not first.ask("status")["healthy"]
    second.ask("close")
    assert first.await_id()["id"] > max(second.ids())


def test_a_holder_that_is_cut_off_stops_at_its_ceiling(store, fleet):
    with Proxy(store) as proxy:
        first = fleet.start(proxy.url, **SHORT)
        first.ask("spin")
        proxy.is_cut = True
        second = fleet.start_when_possible(store.url, **ONE_NODE)
        second.ask("spin")
        assert first.ask("draw")["error"] == "LEASE_LOST"
        eventually(lambda: "no reply in time" in first.log())

        proxy.is_cut = False
        second.ask("close")
        assert first.await_id()["node"] == 0


@pytest.mark.parametrize("late", ["renewal", "release"])
def test_a_late_write_cannot_touch_the_next_holder(store, fleet, late):
    with Proxy(store) as proxy:
        first = fleet.start(proxy.url, **{**SHORT, "lease_ttl_ms": 3000})
        first.ask("spin")
        first.await_renewal()
        proxy.hold_next_write()
        if late == "release":
            first.ask("close")
        proxy.await_trap()
        second = fleet.start_when_possible(store.url, **ONE_NODE)
        second.ask("spin")

        reply = proxy.deliver_held_write()
        refusals = {"redis": b":0\r\n", "postgres": b"UPDATE 0\0", "mysql": b"Rows matched: 0"}
        if refusal := refusals.get(store.url.split(":")[0]):
            assert refusal in reply
        else:
            assert b" 200 OK" in reply and b"succeeded" not in reply
        assert fleet.refusal(store.url, **ONE_NODE)["error"] == "NODES_EXHAUSTED"
        assert second.ask("draw")["node"] == 0


def test_a_renewal_whose_reply_is_lost_keeps_the_node(store, fleet):
    with Proxy(store) as proxy:
        holder = fleet.start(proxy.url, fresh_store=True, lease_ttl_ms=4000)
        proxy.lose_reply_to_next_write()
        proxy.await_trap()
        holder.await_renewal()
        assert holder.ask("draw")["node"] == holder.node


def test_the_next_holder_may_have_a_slow_clock(store, fleet):
    first = fleet.start(store.url, **ONE_NODE)
    last = first.ask("draw")["id"]
    first.ask("close")
    elsewhere = fleet.start(store.url, clock="-50s", node=0)
    assert elsewhere.node != 0
    slow = fleet.start_when_possible(store.url, clock="-5s", max_drift_ms=6000, **ONE_NODE)
    assert slow.await_id()["id"] > last


def test_a_clock_that_is_days_fast_cannot_use_up_the_pool(store, fleet):
    for _ in range(3):
        refusal = fleet.refusal(store.url, clock="+3d", **ONE_NODE)
        assert refusal["error"] == "CLOCK_REGRESSION"
        assert "ahead of the coordinator" in refusal["message"]
    assert fleet.start(store.url, **ONE_NODE).ask("draw")["node"] == 0


def test_nodes_come_back_from_killed_holders_that_share_no_folder(store, fleet):
    pool = {"node_range": "0-7", "fresh_store": True, "shared": False}

    def live_and_die(_):
        holder = fleet.start_when_possible(store.url, lease_ttl_ms=500, **pool)
        holder.await_id()
        holder.kill()
        time.sleep(0.2)

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(live_and_die, range(200)))
    live = [fleet.start_when_possible(store.url, **pool) for _ in range(8)]
    assert sorted(holder.ask("draw")["node"] for holder in live) == list(range(8))
    assert fleet.refusal(store.url, **pool)["error"] == "NODES_EXHAUSTED"


def write_records(store, namespace, records):
    if isinstance(store, Redis):
        pairs = [word for pair in records.items() for word in pair]
        return store.ask("hset", f"rimeid:leases:{namespace}", *pairs)

    if isinstance(store, Database):
        names = ", ".join(f"'{name}'" for name in records)
        rows = ", ".join(f"('{namespace}', '{name}', '{text}')" for name, text in records.items())
        return store.ask(
            f"DELETE FROM rimeid_leases WHERE namespace = '{namespace}' AND name IN ({names});"
            f"INSERT INTO rimeid_leases VALUES {rows}"
        )

    def encoded(text):
        return base64.b64encode(text.encode()).decode()

    puts = [
        {"request_put": {"key": encoded(f"/rimeid/leases/{namespace}/{k}"), "value": encoded(v)}}
        for k, v in records.items()
    ]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for start in range(0, len(puts), 100):
        body = json.dumps({"success": puts[start : start + 100]}).encode()
        direct.open(f"{store.endpoint}/v3/kv/txn", body).close()


def test_a_lease_takes_two_round_trips_in_a_pool_that_is_nearly_full(store, fleet):
    fleet.start(store.url, fresh_store=True, node=0)
    ceiling_ms = round(time.time() * 1000) + 600_000
    held = {"version": 1, "floor_ms": 0, "ceiling_ms": ceiling_ms, "holder": "h:1", "token": "1"}
    write_records(store, fleet.namespace, dict.fromkeys(range(1, 1000), json.dumps(held)))
    with Proxy(store) as proxy:
        assert fleet.start(proxy.url).node in range(1000, 1016)
        # A database is also logged in to and asked about itself.
        assert proxy.round_trips == 2 + (6 if store.url.startswith(("postgres", "mysql")) else 0)


def test_records_that_cannot_be_read_are_never_guessed_at(store, fleet):
    fleet.start(store.url, fresh_store=True, node=0).ask("close")
    write_records(store, fleet.namespace, {0: "{", 1: '{"version":2}'})
    assert fleet.start(store.url, node_range="0-2", node=0).node == 2
    for record, words in [('{"version":2}', "upgrade rimeid"), ("null", "damaged")]:
        write_records(store, fleet.namespace, {"namespace": record})
        refusal = fleet.refusal(store.url)
        assert refusal["error"] == "STATE_UNAVAILABLE"
        assert words in refusal["message"]
