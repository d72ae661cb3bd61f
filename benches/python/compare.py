"""rimeid beside other Python packages. Prints one JSON line a measurement."""

import gc
import json
import statistics
import subprocess
import sys
import time
import uuid
from array import array
from collections.abc import Callable, Sequence

import c_uuid_v7.compat
import rimeid
import snowflake
import sonyflake_turbo
import tsidpy
import uuid_utils.compat

# Below the 4,096 IDs of a tick, so that no generator waits.
BURST = 3000
ROUNDS = 201
IMPORT_ROUNDS = 21
MODULES = {
    "rimeid": "rimeid",
    "sonyflake-turbo": "sonyflake_turbo",
    "snowflake-id": "snowflake",
    "tsidpy": "tsidpy",
    "uuid-utils": "uuid_utils",
}
MEMORY_PROGRAM = """
import os, rimeid
last = 0
for _ in range(100_000_000):
    id = rimeid.next_id()
    assert id > last
    last = id
with open("/proc/self/statm") as pages:
    print(int(pages.read().split()[1]) * os.sysconf("SC_PAGESIZE"))
"""

Burst = Callable[[Sequence[int]], Sequence[object]]


def report(case: str, subject: str, **figure: float) -> None:
    print(json.dumps({"language": "python", "case": case, "subject": subject, **figure}))


def subjects() -> dict[tuple[str, str], Burst]:
    """Each takes IDs to parse, or draws as many. A time includes the loop around the call."""
    ours, text = rimeid.Generator(node=1), rimeid.TextGenerator()
    assert ours.status().scope == "host"
    # With one machine ID it would wait after every 256 IDs.
    sony = sonyflake_turbo.SonyFlake(*range(256))
    flake, tsid = snowflake.SnowflakeGenerator(1), tsidpy.TSIDGenerator(node=1)
    parse, parse_flake, parse_tsid = rimeid.parse, snowflake.Snowflake.parse, tsidpy.TSID
    buffer = memoryview(array("Q", [0] * BURST))

    def fill(ids: Sequence[int]) -> Sequence[int]:
        ours.fill(buffer[: len(ids)])
        return buffer

    def each(make: Callable[[], object]) -> Burst:
        return lambda ids: [make() for _ in ids]

    return {
        ("next_id", "rimeid"): lambda ids: [ours.next_id() for _ in ids],
        ("next_id", "rimeid next(generator)"): lambda ids: [next(ours) for _ in ids],
        ("next_id", "rimeid.next_id()"): lambda ids: [rimeid.next_id() for _ in ids],
        ("next_id", "sonyflake-turbo"): lambda ids: [next(sony) for _ in ids],
        ("next_id", "snowflake-id"): lambda ids: [next(flake) for _ in ids],
        ("next_id", "tsidpy"): lambda ids: [tsid.create() for _ in ids],
        ("next_id_string", "rimeid"): lambda ids: [ours.next_id_string() for _ in ids],
        ("next_id_string", "sonyflake-turbo"): lambda ids: [str(next(sony)) for _ in ids],
        ("batch", "rimeid"): lambda ids: ours.next_ids(len(ids)),
        ("batch", "rimeid fill"): fill,
        ("batch", "sonyflake-turbo"): lambda ids: sony(len(ids)),
        ("parse", "rimeid"): lambda ids: [parse(id).timestamp_ms for id in ids],
        ("parse", "snowflake-id"): lambda ids: [parse_flake(id).milliseconds for id in ids],
        ("parse", "tsidpy"): lambda ids: [parse_tsid(id).timestamp for id in ids],
        ("uuid7", "rimeid"): each(rimeid.uuid7),
        ("uuid7", "uuid-utils"): each(uuid_utils.compat.uuid7),
        ("uuid7", "c-uuid-v7"): each(c_uuid_v7.compat.uuid7),
        ("uuid4", "rimeid"): each(rimeid.uuid4),
        ("uuid4", "uuid-utils"): each(uuid_utils.compat.uuid4),
        ("uuid4", "uuid"): each(uuid.uuid4),
        # The peers make UUIDs of their own classes here, and no text.
        ("text_id", "rimeid"): lambda ids: [text.next_id("usr") for _ in ids],
        ("text_id", "uuid-utils"): each(uuid_utils.uuid7),
        ("text_id", "c-uuid-v7"): each(c_uuid_v7.uuid7),
    }


def compare_calls() -> None:
    """Takes the subjects in turn, so that a slow spell of the machine falls on all of them."""
    bursts, ids = subjects(), rimeid.Generator(node=1).next_ids(BURST)
    samples: dict[tuple[str, str], list[float]] = {key: [] for key in bursts}
    # As timeit does: one subject's garbage must not be collected in another's time.
    gc.disable()
    for _ in range(ROUNDS):
        for (case, subject), burst in bursts.items():
            time.sleep(0.002)
            burst(ids[:100])
            start = time.perf_counter_ns()
            made = burst(ids)
            samples[case, subject].append((time.perf_counter_ns() - start) / BURST)
            if subject.startswith("rimeid") and case != "parse":
                assert len(set(made)) == BURST, f"{case} repeated an ID"
            del made
    gc.enable()
    for (case, subject), times in samples.items():
        report(case, subject, ns=round(statistics.median(times), 1))


def sustained() -> None:
    generator, count, last = rimeid.Generator(node=1), 3 * 4_096_000, 0
    start = time.perf_counter()
    for _ in range(count):
        id = generator.next_id()
        assert id > last, "an ID did not rise"
        last = id
    report("sustained", "rimeid", per_second=round(count / (time.perf_counter() - start)))


def in_new_interpreter(program: str) -> int:
    return int(subprocess.check_output([sys.executable, "-c", program]))


def compare_imports() -> None:
    program = "from time import perf_counter_ns as t; start = t(); import {}; print(t() - start)"
    rounds = [
        {name: in_new_interpreter(program.format(module)) for name, module in MODULES.items()}
        for _ in range(IMPORT_ROUNDS)
    ]
    for name in MODULES:
        report("import", name, ns=statistics.median(times[name] for times in rounds))


if __name__ == "__main__":
    compare_calls()
    sustained()
    compare_imports()
    report("memory", "rimeid", bytes=in_new_interpreter(MEMORY_PROGRAM))
