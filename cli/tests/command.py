"""Runs the built command as a user would."""

import itertools
import json
import os
import pty
import select
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BINARY = ROOT / "build/bin/rimeid"
PROGRAMS = {
    "binary": [BINARY],
    "pip": [Path(sys.executable).with_name("rimeid")],
    "python-m": [sys.executable, "-m", "rimeid"],
    "npm": [ROOT / "build/npm-project/node_modules/.bin/rimeid"],
}
# Generous, since only a hang should reach it.
DEADLINE_S = 120
EPOCH_MS = 1704067200000
# Tests that are run in the background inherit an ignored SIGINT.
FOREGROUND = ["env", "--default-signal"]


def now_ms():
    return time.time_ns() // 1_000_000


def time_of(snowflake):
    return (snowflake >> 22) + EPOCH_MS


def is_rising(ids):
    return all(a < b for a, b in itertools.pairwise(ids))


def wait_for(condition):
    deadline = time.monotonic() + DEADLINE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
    return result


class Result:
    def __init__(self, status, stdout, stderr):
        self.status, self.stdout, self.stderr = status, stdout.decode(), stderr.decode()

    def __repr__(self):
        return f"exit {self.status}, stdout {self.stdout[:500]!r}, stderr {self.stderr[:2000]!r}"

    @property
    def lines(self):
        assert self.status == 0, self
        return self.stdout.splitlines()

    @property
    def ids(self):
        return [int(line) for line in self.lines]

    @property
    def records(self):
        return [json.loads(line) for line in self.stdout.splitlines()]

    @property
    def record(self):
        assert self.status == 0, self
        (record,) = self.records
        return record

    def assert_fails(self, status, *words):
        assert (self.status, self.stdout) == (status, ""), self
        for word in words:
            assert word in self.stderr, self


class Command:
    """The command, with a state folder of its own and none of the user's variables."""

    def __init__(self, folder, program=(BINARY,)):
        self.folder, self.program = folder, program
        self.state_dir = folder / "state"
        self.env = {"PATH": os.environ["PATH"], "RIMEID_STATE_DIR": str(self.state_dir)}
        self.started = []

    def start(self, *arguments, env=None, under=(), **streams):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        process = subprocess.Popen(
            [a if isinstance(a, bytes) else str(a) for a in [*under, *self.program, *arguments]],
            env=self.env | (env or {}),
            cwd=self.folder,
            **pipes | streams,
        )
        self.started.append(process)
        return process

    def __call__(self, *arguments, stdin=b"", **settings):
        process = self.start(*arguments, **settings)
        data = stdin.encode() if isinstance(stdin, str) else stdin
        stdout, stderr = process.communicate(data, timeout=DEADLINE_S)
        return Result(process.returncode, stdout or b"", stderr)

    def at_terminal(self, *arguments, answer=None, **settings):
        """Runs on a pty. `answer` is a prompt to wait for, and what to type then."""
        screen, device = pty.openpty()
        process = self.start(*arguments, stdin=device, stdout=device, stderr=device, **settings)
        os.close(device)
        shown = b""
        with open(screen, "r+b", buffering=0) as terminal:
            while True:
                assert select.select([terminal], [], [], DEADLINE_S)[0], shown
                try:
                    shown += terminal.read(4096)
                except OSError:  # Linux's sign that the other side is closed.
                    break
                if answer and answer[0].encode() in shown:
                    terminal.write(answer[1].encode())
                    answer = None
            status = process.wait(DEADLINE_S)
        return Result(status, shown.replace(b"\r\n", b"\n"), b"")

    def config(self, content, name="config.json"):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return ["--config", path]

    @property
    def state_file(self):
        (path,) = self.state_dir.iterdir()
        return path

    def stop_all(self):
        for process in self.started:
            with process:
                process.kill()


def clock(setting):
    """Variables that fake the wall clock, as libfaketime reads `setting`.

    The `faketime` wrapper is not used, since it forks and a signal would miss the command.
    """
    (library,) = Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1")
    return {
        "LD_PRELOAD": str(library),
        "FAKETIME_DONT_FAKE_MONOTONIC": "1",
        "TZ": "UTC",
    } | ({"FAKETIME": setting} if setting else {})
