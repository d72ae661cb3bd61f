"""Counts repeated IDs from rimeid and other Python packages under three ordinary faults.

Writes build/bench/duplicates.jsonl. It needs faketime and the packages of requirements.txt.
Every generator has one fixed node, as a service configured for one host would.
"""

import json
import multiprocessing
import os
import select
import subprocess
import sys
import tempfile
from collections.abc import Callable
from datetime import datetime
from functools import partial
from multiprocessing.queues import SimpleQueue
from pathlib import Path

import rimeid
import snowflake
import sonyflake_turbo
import tsidpy
import uuid_utils

OUTPUT = Path(__file__).parents[2] / "build/bench/duplicates.jsonl"

Draw = Callable[[], int | None]
BUILDERS: dict[str, Callable[[], Draw]] = {
    "rimeid": lambda: rimeid.Generator(node=1).next_id,
    "snowflake-id": lambda: snowflake.SnowflakeGenerator(1).__next__,
    "sonyflake-turbo": lambda: sonyflake_turbo.SonyFlake(1).__next__,
    "tsidpy": lambda: partial(lambda made: made.create().number, tsidpy.TSIDGenerator(node=1)),
    "uuid-utils": lambda: lambda: uuid_utils.uuid7().int,
}


def take(draw: Draw, count: int) -> list[int]:
    ids: list[int] = []
    while len(ids) < count:
        # snowflake-id gives None where it has to wait.
        if (id := draw()) is not None:
            ids.append(id)
    return ids


def fork(subject: str) -> list[int]:
    """A pre-fork server: one generator, used once, and then four workers."""
    draw, context = BUILDERS[subject](), multiprocessing.get_context("fork")
    ids, ready = take(draw, 1), context.Barrier(4)
    results: SimpleQueue[list[int]] = context.SimpleQueue()

    def work() -> None:
        ready.wait()
        results.put(take(draw, 50_000))

    workers = [context.Process(target=work) for _ in range(4)]
    for worker in workers:
        worker.start()
    for _ in workers:
        ids += results.get()
    for worker in workers:
        worker.join()
    return ids


def generator_per_call(subject: str) -> list[int]:
    """A request handler that builds its own generator."""
    return take(lambda: BUILDERS[subject]()(), 10_000)


def restart_clock_back(subject: str) -> list[int]:
    """Two runs of about a second, with the clock set back to the same moment for each."""
    clock = f"@{datetime.now():%Y-%m-%d %H:%M:%S}"
    command = ["with-clock", clock, sys.executable, __file__, subject]
    return [int(id) for _ in range(2) for id in subprocess.check_output(command).split()]


def serve_for_a_second(subject: str) -> None:
    draw = BUILDERS[subject]()
    for _ in range(1000):
        print(*take(draw, 10))
        # time.sleep fails under faketime.
        select.select([], [], [], 0.001)


def main() -> None:
    lines = []
    for case in (fork, generator_per_call, restart_clock_back):
        for subject in BUILDERS:
            with tempfile.TemporaryDirectory() as folder:
                os.environ["RIMEID_STATE_DIR"] = folder
                ids = case(subject)
            counts = {"drawn": len(ids), "duplicates": len(ids) - len(set(ids))}
            row = {"language": "python", "case": case.__name__, "subject": subject, **counts}
            lines.append(json.dumps(row))
            print(lines[-1])
            assert subject != "rimeid" or counts["duplicates"] == 0
    OUTPUT.parent.mkdir(parents=True, exist_ok=True)
    OUTPUT.write_text("".join(f"{line}\n" for line in lines))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        serve_for_a_second(sys.argv[1])
    else:
        main()
