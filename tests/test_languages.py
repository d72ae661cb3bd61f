"""Every language and the command line draw at once, from the built packages."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import rimeid

from tests import programs
from tests.servers import DEADLINE_S, Redis, eventually

HERE = Path(__file__).parent / "drawers"
EACH = 200_000


@pytest.fixture(scope="module")
def drawers(tmp_path_factory):
    def build(language, name):
        folder = tmp_path_factory.mktemp(language)
        return programs.build(language, (HERE / name).read_text(), folder)

    return {
        "python": [sys.executable, HERE / "draw.py"],
        "node": build("js", "draw.mjs"),
        "go": build("go", "draw.go"),
        "java": build("java", "Draw.java"),
        "c": build("c", "draw.c"),
    }


def built(name, folder):
    suffix = name.split(".")[1]
    language = {"py": "python", "mjs": "js"}.get(suffix, suffix)
    return programs.build(language, (HERE / name).read_text(), folder)


def draw_together(drawers, folder, variables):
    """Each program says that it is ready, and draws once its input ends."""
    environment = programs.environment() | variables
    started = {}
    for name, command in drawers.items():
        with (folder / name).open("w") as output:
            pipes = {"stdin": subprocess.PIPE, "stdout": output, "stderr": subprocess.PIPE}
            started[name] = subprocess.Popen([*command, str(EACH)], env=environment, **pipes)
    for process in started.values():
        while (line := process.stderr.readline()) != b"ready\n":
            assert line, f"{process.args} ended"
    for process in started.values():
        process.stdin.close()
    with (folder / "cli").open("w") as output:
        command = ["rimeid", "new", "-n", str(EACH)]
        subprocess.run(command, stdout=output, env=environment, check=True)
    for process in started.values():
        with process:
            assert process.wait(120) == 0, process.stderr.read()

    drawn = {
        name: list(map(int, (folder / name).read_text().split())) for name in [*started, "cli"]
    }
    assert {name: len(ids) for name, ids in drawn.items()} == dict.fromkeys(drawn, EACH)
    assert len(set().union(*drawn.values())) == len(drawn) * EACH
    return drawn


def test_on_one_node(drawers, tmp_path):
    drawn = draw_together(drawers, tmp_path, {"RIMEID_STATE_DIR": str(tmp_path / "state")})
    assert len(os.listdir(tmp_path / "state")) == 1
    (node,) = {rimeid.parse(ids[0]).node for ids in drawn.values()}
    assert node in range(256, 512), "every language finds the same automatic node"
    ticks = [{made >> 12 for made in ids} for ids in drawn.values()]
    assert sum(map(len, ticks)) > len(set().union(*ticks)), "no two of them ever shared a tick"


@pytest.mark.parametrize("store", ["TEST_REDIS_URL", "TEST_POSTGRES_URL"])
def test_in_one_fleet(drawers, store, tmp_path):
    variables = {"RIMEID_COORDINATOR": os.environ[store], "RIMEID_LEASE_TTL_MS": "8000"}
    variables |= {"RIMEID_NAMESPACE": rimeid.uuid4().hex, "RIMEID_FRESH_STORE": "true"}
    drawn = draw_together(drawers, tmp_path, variables)
    del drawn["cli"]
    assert len({rimeid.parse(ids[0]).node for ids in drawn.values()}) == len(drawn)


@pytest.mark.parametrize("name", ["watch.py", "watch.mjs", "watch.go", "Watch.java", "watch.c"])
def test_a_possible_duplicate_is_counted_and_each_lease_is_logged(name, tmp_path):
    command = built(name, tmp_path)
    with Redis() as redis, (tmp_path / "log").open("w") as log:
        variables = {"RIMEID_COORDINATOR": redis.url, "RIMEID_FRESH_STORE": "true"}
        variables |= {"RIMEID_NODE": "600", "RIMEID_LEASE_TTL_MS": "8000", "NODE_DEBUG": "rimeid"}
        environment = programs.environment() | variables
        watcher = subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=log)
        try:
            eventually(lambda: "took the lease on node 600 " in (tmp_path / "log").read_text())
            watcher.send_signal(signal.SIGSTOP)
            redis.ask("hdel", "rimeid:leases:rimeid", 600)
            with rimeid.Generator(coordinator=redis.url, node=600) as rival:
                watcher.send_signal(signal.SIGCONT)
                assert (rival.node, watcher.communicate(timeout=DEADLINE_S)[0]) == (600, b"1\n")
        finally:
            watcher.kill()
    logged = (tmp_path / "log").read_text()
    events = ["took the lease", "possible duplicate IDs", "lost the lease", "freed the lease"]
    assert [logged.count(event) for event in events] == [2, 1, 1, 1], logged


@pytest.mark.parametrize("name", ["retry.py", "retry.mjs", "retry.go", "Retry.java", "retry.c"])
def test_a_default_generator_waits_once_for_a_silent_coordinator(name, tmp_path):
    command, output = built(name, tmp_path), tmp_path / "output"
    with Redis() as redis, output.open("w") as file:
        redis.process.send_signal(signal.SIGSTOP)
        variables = {"RIMEID_COORDINATOR": redis.url, "RIMEID_FRESH_STORE": "true"}
        caller = subprocess.Popen(command, env=programs.environment() | variables, stdout=file)
        try:
            # If each waited, these would take over three minutes.
            eventually(lambda: len(output.read_text().split()) > 100, 60)
            redis.process.send_signal(signal.SIGCONT)
            assert caller.wait(DEADLINE_S) == 0
        finally:
            caller.kill()
    *codes, made = output.read_text().split()
    assert set(codes) == {"COORDINATOR_UNAVAILABLE"} and rimeid.parse(made).node >= 512
