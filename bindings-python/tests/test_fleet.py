"""Leases from a real Redis and etcd, through the life of a Python process."""

import contextlib
import logging
import multiprocessing
import signal
import sys
import tempfile
import threading
import traceback
import uuid
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timezone

import pytest
import rimeid
from servers import Etcd, Redis, free_port
from support import (
    assert_distinct,
    finish,
    fork,
    isolated,
    press_ctrl_c_soon,
    run,
    run_script,
    started,
    wait_until,
)

# So long that a node which comes back was released, and did not just expire.
TTL_MS = 600_000
PASSWORD = "open-sesame"
KINDS = [rimeid.Generator, rimeid.HybridGenerator]


@pytest.fixture(scope="module", params=[Redis, Etcd])
def store(request):
    with request.param() as server:
        yield server


@pytest.fixture
def fleet(store):
    """The options of a new fleet."""
    namespace = uuid.uuid4().hex
    yield {
        "coordinator": store.url,
        "namespace": namespace,
        "lease_ttl_ms": TTL_MS,
        "fresh_store": True,
    }
    rimeid.release_leases()


def is_free(fleet, node):
    """Whether a holder that shares no lease and no lease files can get the node."""
    options = {**fleet, "lease_ttl_ms": TTL_MS - 1, "node_range": range(node, node + 1)}
    with (
        tempfile.TemporaryDirectory() as elsewhere,
        contextlib.suppress(rimeid.NodesExhaustedError),
        rimeid.Generator(**options, state_dir=elsewhere),
    ):
        return True
    return False


@pytest.mark.parametrize("kind", KINDS)
def test_a_leased_generator_shows_its_lease(fleet, kind):
    with kind(**fleet, node_range=range(8, 12)) as generator:
        assert generator.parse(generator.next_id()).node == generator.node in range(8, 12)
        status = generator.status()
        assert (status.scope, status.node, status.healthy) == ("fleet", generator.node, True)
        assert status.lease_expires_at > datetime.now(timezone.utc)


def test_generators_share_a_lease_and_the_last_to_close_frees_it(fleet):
    with rimeid.Generator(**fleet) as first:
        with rimeid.Generator(**fleet) as second:
            assert first.node == second.node
            assert_distinct([first.next_ids(5000), second.next_ids(5000)], 10_000)
        assert not is_free(fleet, first.node)
    assert is_free(fleet, first.node)


def test_a_range_leaves_out_its_stop(fleet):
    with rimeid.Generator(**fleet, node_range="3-3"), pytest.raises(rimeid.NodesExhaustedError):
        rimeid.Generator(**{**fleet, "lease_ttl_ms": TTL_MS - 1}, node_range=range(3, 4))
    for nodes in (range(0), range(0, 8, 2), range(-1, 8), range(1025), range(2**70), (0, 7)):
        with pytest.raises(rimeid.InvalidConfigError, match="node_range"):
            rimeid.Generator(**fleet, node_range=nodes)


@pytest.mark.parametrize(
    ("ending", "frees"),
    [
        ("", True),
        ("import sys; sys.exit()", True),
        ("import atexit; atexit.register(rimeid.next_id); rimeid.release_leases()", True),
        ("import os; rimeid.release_leases(); os._exit(0)", True),
        ("import os; os._exit(0)", False),
    ],
)
def test_a_normal_exit_frees_the_default_generators_node(fleet, ending, frees, monkeypatch):
    for name, value in (fleet | {"node": 0}).items():
        monkeypatch.setenv(f"RIMEID_{name.upper()}", str(value))
    result = run_script(f"import rimeid; assert rimeid.parse(rimeid.next_id()).node == 0\n{ending}")
    assert result.stderr == ""
    assert is_free(fleet, 0) == frees


@isolated()
def test_a_forked_child_has_its_own_lease_and_frees_only_that(fleet):
    generator = rimeid.Generator(**fleet, node=0, node_range="0-1")
    generator.next_id()

    def draw_and_close():
        with generator:
            return generator.next_ids(5000)

    in_child = fork(draw_and_close)()
    assert_distinct([in_child, generator.next_ids(5000)], 10_000)
    assert ({generator.parse(id).node for id in in_child}, generator.node) == ({1}, 0)
    assert (is_free(fleet, 0), is_free(fleet, 1)) == (False, True)


KEPT = []


def draw_and_keep(generator):
    """Keeps the generator alive, so that only the end of the process can free its node."""
    KEPT.append(generator)
    return generator.next_ids(5000)


def draw_beside_others(generator, barrier, results):
    results.put(draw_and_keep(generator))
    barrier.wait()


@pytest.mark.parametrize("method", ["fork", "forkserver", "spawn"])
@isolated()
def test_each_worker_has_its_own_lease_until_it_ends(fleet, method):
    generator, context = rimeid.Generator(**fleet), multiprocessing.get_context(method)
    arguments = generator, context.Barrier(2), context.SimpleQueue()
    workers = [context.Process(target=draw_beside_others, args=arguments) for _ in range(2)]
    for worker in workers:
        worker.start()
    batches = [arguments[-1].get() for _ in workers]
    for worker in workers:
        worker.join()
    assert_distinct([*batches, generator.next_ids(5000)], 15_000)
    nodes = [generator.node, *(generator.parse(batch[0]).node for batch in batches)]
    assert len(set(nodes)) == 3
    assert [is_free(fleet, node) for node in nodes] == [False, True, True]

    with ProcessPoolExecutor(1, context) as pool:
        node = generator.parse(pool.submit(draw_and_keep, generator).result()[0]).node
        assert not is_free(fleet, node)
    assert is_free(fleet, node)


def test_a_worker_frees_its_node_when_multiprocessing_was_imported_late(fleet):
    run_script(f"""
import rimeid
generator = rimeid.Generator(**{fleet}, node=0, node_range="0-1")
import multiprocessing
def draw():
    assert generator.parse(generator.next_id()).node == 1
worker = multiprocessing.get_context("fork").Process(target=draw)
worker.start()
worker.join()
assert worker.exitcode == 0
""")
    assert is_free(fleet, 1)


@isolated()
def test_after_a_restore_the_old_lease_is_neither_used_nor_freed(fleet):
    generator = rimeid.Generator(**fleet, node=0, node_range="0-1")
    assert generator.parse(generator.next_id()).node == 0
    rimeid.after_restore()
    assert generator.parse(generator.next_id()).node == generator.node == 1
    generator.close()
    assert not is_free(fleet, 0)


def test_no_password_is_shown(caplog):
    shown = []
    with Redis("--requirepass", PASSWORD) as redis:
        for kind in KINDS:
            url = f"redis://:{PASSWORD}@{redis.address}"
            with kind(coordinator=url, fresh_store=True) as generator:
                shown += [repr(generator), repr(generator.status())]
        for url in (
            f"redis://:{PASSWORD}-not@{redis.address}",
            f"etcd://me:{PASSWORD}@127.0.0.1:{free_port()}",
            f"redis:/:{PASSWORD}@{redis.address}",
            f"redis://:{PASSWORD}@{redis.address}".encode(),
            [f"redis://:{PASSWORD}@{redis.address}"],
        ):
            with pytest.raises(rimeid.Error) as caught:
                rimeid.Generator(coordinator=url)
            shown += [repr(caught.value), *traceback.format_exception(caught.value)]
    assert PASSWORD not in "".join([*shown, caplog.text])


def test_an_unreachable_coordinator_is_an_error():
    with pytest.raises(rimeid.CoordinatorUnavailableError) as caught:
        rimeid.Generator(coordinator=f"redis://127.0.0.1:{free_port()}")
    assert caught.value.retryable


def interrupt_the_first_lease(build):
    # No thread is now made to give up the GIL.
    sys.setswitchinterval(1000)
    go, has_run = threading.Event(), threading.Event()
    threading.Thread(target=lambda: go.wait() and has_run.set()).start()
    go.set()
    press_ctrl_c_soon()
    try:
        getattr(rimeid, build)()
    except KeyboardInterrupt:
        print(has_run.is_set())


@pytest.mark.parametrize("build", ["Generator", "HybridGenerator", "next_id"])
def test_a_wait_for_a_lease_frees_the_gil_and_ends_on_ctrl_c(build, monkeypatch):
    # A new namespace grants nothing for a TTL.
    with Redis() as redis:
        monkeypatch.setenv("RIMEID_COORDINATOR", redis.url)
        monkeypatch.setenv("RIMEID_LEASE_TTL_MS", str(TTL_MS))
        assert run(interrupt_the_first_lease, build) == "True\n"


def idle_with_a_lease(url):
    logging.basicConfig(stream=sys.stdout, format="%(name)s %(levelname)s %(message)s")
    generator = rimeid.Generator(coordinator=url, node=0, lease_ttl_ms=4000, fresh_store=True)
    print(generator.node)
    sys.stdin.read()


def test_a_failed_renewal_is_logged_while_python_is_idle():
    with Redis() as redis, started(idle_with_a_lease, redis.url) as process:
        assert process.stdout.readline() == "0\n"
        redis.kill()
        assert process.stdout.readline().startswith("rimeid WARNING ")
        finish(process)


def test_a_lost_lease_is_an_error_until_it_is_back():
    def is_back():
        with contextlib.suppress(rimeid.LeaseLostError):
            return generator.next_id() > first

    with Redis() as redis:
        generator = rimeid.Generator(coordinator=redis.url, lease_ttl_ms=1500, fresh_store=True)
        first = generator.next_id()
        redis.process.send_signal(signal.SIGSTOP)
        wait_until(lambda: not generator.status().healthy)
        for draw in (generator.try_next_id, generator.next_id):
            with pytest.raises(rimeid.LeaseLostError):
                draw()
        redis.process.send_signal(signal.SIGCONT)
        wait_until(is_back)
        generator.close()
