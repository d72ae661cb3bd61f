"""An outage costs one wait, and a pause is no outage."""

import time

import pytest

from tests.databases import MYSQL, PostgreSQL
from tests.fleet.proxy import Proxy
from tests.servers import Etcd, Redis, eventually


@pytest.mark.parametrize("kind", [Redis, Etcd, PostgreSQL, MYSQL])
def test_calls_stop_waiting_for_a_silent_store_until_it_answers(kind, fleet):
    with kind() as server, Proxy(server) as proxy:
        holder = fleet.start(proxy.url, lease_ttl_ms=1000, fresh_store=True)
        proxy.is_cut = True
        holder.await_error()
        # If each waited, these would take ten minutes.
        began = time.monotonic()
        for _ in range(200):
            assert holder.ask("draw")["error"] == "LEASE_LOST"
            assert time.monotonic() < began + 30
        proxy.is_cut = False
        eventually(lambda: "resumed making IDs" in holder.log())
        holder.await_id()


def test_an_attempt_that_was_frozen_is_not_taken_for_an_outage(fleet):
    with Redis() as server, Proxy(server) as proxy:
        holder = fleet.start(proxy.url, lease_ttl_ms=4000, fresh_store=True)
        holder.ask("close")
        # The first attempt of a lease is one whose failure would count.
        proxy.is_cut = True
        holder.ask("build_default_aside")
        time.sleep(0.2)
        holder.pause()
        time.sleep(2.5)
        proxy.is_cut = False
        holder.resume()
        assert "id" in holder.ask("draw_default")


def test_the_default_generator_shares_a_lease_that_outlasts_the_outage(fleet):
    with Redis() as server:
        holder = fleet.start(server.url, lease_ttl_ms=20_000, fresh_store=True)
        server.kill()
        eventually(holder.log)
        # The retries, whose failures count, begin within a tenth of this.
        time.sleep(1)
        holder.ask("build_default_aside")
        assert "id" in holder.ask("draw_default")


def test_a_constructor_gets_a_real_attempt_in_an_outage(fleet):
    with Redis() as server, Proxy(server) as proxy:
        holder = fleet.start(proxy.url, lease_ttl_ms=1000, fresh_store=True)
        proxy.is_cut = True
        holder.await_error()
        eventually(lambda: "stopped making IDs" in holder.log())
        proxy.is_cut = False
        assert "node" in holder.ask("build")
