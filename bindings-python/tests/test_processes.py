"""Uniqueness across threads, forks, restarts and unrelated processes."""

import contextlib
import gc
import multiprocessing
import os
import pickle
import random
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import rimeid
from support import (
    assert_distinct,
    finish,
    in_forks,
    is_rising,
    isolated,
    now_ms,
    run,
    started,
    wait_until,
)

KINDS = [rimeid.Generator, rimeid.HybridGenerator]


def build(kind, **options):
    """With no random bits, only the word keeps hybrid IDs apart."""
    plain = {"entropy_bits": 0, "random_bits": 0} if kind is rimeid.HybridGenerator else {}
    return kind(**plain, **options)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shared", [True, False])
def test_forked_workers_never_repeat(kind, shared):
    generator = build(kind, node=1, shared=shared)
    first = generator.next_id()
    batches = in_forks(4, lambda: [generator.next_id() for _ in range(50_000)])
    assert_distinct([[first], *batches], 200_001)
    assert all(map(is_rising, batches))


@isolated()
def test_the_default_generator_survives_a_fork():
    first = rimeid.next_id()
    batches = in_forks(4, lambda: [rimeid.next_id() for _ in range(50_000)])
    assert_distinct([[first], *batches], 200_001)


@isolated()
def test_a_fork_while_other_threads_draw_leaves_no_lock_held():
    text, done = rimeid.TextGenerator(), threading.Event()

    def draw():
        return [*rimeid.Generator(shared=False).next_ids(100), *text.next_ids(100)]

    def keep_drawing():
        while not done.is_set():
            draw()

    with ThreadPoolExecutor(2) as pool:
        drawing = [pool.submit(keep_drawing) for _ in range(2)]
        try:
            assert_distinct(in_forks(30, draw), 6000)
        finally:
            done.set()
    assert [future.result() for future in drawing] == [None, None]


def test_threads_share_a_generator():
    generator = rimeid.Generator()

    def draw(_):
        return [id for _ in range(200) for id in (generator.next_id(), *generator.next_ids(99))]

    with ThreadPoolExecutor(8) as pool:
        batches = list(pool.map(draw, range(8)))
    assert_distinct(batches, 160_000)
    assert all(map(is_rising, batches))


@pytest.mark.parametrize("options", [{}, {"shared": False}, {"durable": True}], ids=str)
def test_a_generator_for_each_id_repeats_and_leaks_nothing(options, state_dir):
    def resources():
        gc.collect()
        return len(os.listdir("/proc/self/fd")), Path("/proc/self/maps").read_text().count(" rw-s ")

    first = rimeid.Generator(node=2, **options).next_id()
    files, mappings = resources()
    # Each durable one syncs the disk.
    count = 200 if "durable" in options else 10_000
    ids = [rimeid.Generator(node=2, **options).next_id() for _ in range(count)]
    assert is_rising([first, *ids])
    assert resources()[0] <= files
    assert resources()[1] <= mappings
    assert len(list(state_dir.glob("*"))) <= 1


def draw_until_input_ends(**options):
    generator, ids = rimeid.Generator(**options), []
    listener = threading.Thread(target=sys.stdin.read)
    listener.start()
    print(generator.next_id())
    while listener.is_alive() and len(ids) < 500_000:
        ids.extend(generator.next_id() for _ in range(100))
    assert generator.status().clock_regressions == 0
    print(" ".join(map(str, ids)))


def finish_drawing(processes):
    batches = [list(map(int, finish(process).split())) for process in processes]
    assert all(batch and is_rising(batch) for batch in batches)
    assert_distinct(batches, sum(map(len, batches)))


@contextlib.contextmanager
def drawing_processes(count, **options):
    with contextlib.ExitStack() as stack:
        processes = [
            stack.enter_context(started(draw_until_input_ends, **options)) for _ in range(count)
        ]
        for process in processes:
            assert process.stdout.readline()
        yield processes


def test_unrelated_processes_share_a_node():
    with drawing_processes(3, node=3) as processes:
        time.sleep(0.1)
        finish_drawing(processes)


def test_a_process_held_at_any_point_sees_no_false_regression():
    chance = random.Random(8)
    with drawing_processes(2, on_clock_back="error") as processes:
        for _ in range(100):
            held = chance.choice(processes)
            held.send_signal(signal.SIGSTOP)
            time.sleep(0.002)
            held.send_signal(signal.SIGCONT)
            time.sleep(chance.random() / 1000)
        finish_drawing(processes)


def print_ids_for_ever(path):
    with open(path, "w", buffering=1) as file:
        for id in rimeid.Generator():
            print(id, file=file)


def print_ids(count):
    print(*rimeid.Generator().next_ids(count))


def test_a_restart_after_a_kill_with_the_clock_back_goes_on_above(tmp_path, monkeypatch):
    log = tmp_path / "ids"
    log.touch()
    # An hour ahead, so that the restart is behind it however slow the machine is.
    monkeypatch.setenv("RIMEID_MAX_DRIFT_MS", "7200000")
    with started(print_ids_for_ever, log, clock="+1h"):
        wait_until(lambda: log.stat().st_size > 100_000)
    before = list(map(int, log.read_text().split()[:-1]))
    after = list(map(int, run(print_ids, 20_000).split()))
    assert rimeid.parse(after[0]).timestamp_ms > now_ms()
    assert is_rising(before + after)


def test_a_restart_two_seconds_back_needs_no_option():
    before = rimeid.Generator().next_ids(20_000)
    assert is_rising(before + list(map(int, run(print_ids, 20_000, clock="-2").split())))


def draw(generator):
    return generator.next_ids(20_000)


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_a_generator_works_in_a_spawned_process(method, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    layout = rimeid.Layout("discord", node_bits=7)
    generator = rimeid.Generator(node=9, layout=layout, state_dir="relative")
    # The child must take nothing from its own folder or variables.
    monkeypatch.chdir(tmp_path / "relative")
    monkeypatch.setenv("RIMEID_NODE", "4")
    monkeypatch.setenv("RIMEID_SHARED", "false")
    with multiprocessing.get_context(method).Pool(2) as pool:
        batches = pool.map(draw, [generator] * 6)
    assert_distinct([*batches, draw(generator)], 140_000)
    assert {generator.parse(batch[0]).node for batch in batches} == {9}
    assert len(list(tmp_path.rglob("*.state"))) == 1


def test_a_generator_that_would_repeat_elsewhere_is_not_pickled():
    with pytest.raises(rimeid.InvalidConfigError, match="process scope"):
        pickle.dumps(rimeid.Generator(shared=False))
    with pytest.raises(rimeid.InvalidConfigError, match="same name"):
        pickle.dumps(rimeid.Counter())
    with pytest.raises(rimeid.InvalidConfigError, match="each process"):
        pickle.dumps(rimeid.HybridGenerator())


def test_a_generator_from_another_host_is_refused():
    unpack, (packed,) = rimeid.Generator().__reduce__()
    moved = [(name, "elsewhere" if name == "host" else value) for name, value in packed]
    with pytest.raises(rimeid.InvalidConfigError, match="elsewhere"):
        unpack(moved)


def test_forked_children_share_no_randomness():
    text = rimeid.TextGenerator(node="A1", profile="extended")
    hybrid = rimeid.HybridGenerator(entropy_bits=0, random_bits=53)
    random_parts = {
        "uuid4": lambda: rimeid.uuid4().int,
        "uuid7": lambda: rimeid.uuid7().int % 2**54,
        "text": lambda: rimeid.parse_text(text.next_id()).random,
        "hybrid": lambda: hybrid.parse(hybrid.next_id()).random,
    }
    for part in random_parts.values():
        part()

        def parts(part=part):
            return [part() for _ in range(1000)]

        assert_distinct([*in_forks(4, parts), parts()], 5000)


def test_a_named_counter_is_shared_and_has_no_gaps():
    counter = rimeid.Counter(name="invoices")
    batches = in_forks(4, lambda: [counter.next_id() for _ in range(5000)])
    assert sorted(id for batch in batches for id in batch) == list(range(1, 20_001))
    assert rimeid.Counter(name="invoices").next_id() == 20_001
