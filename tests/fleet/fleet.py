"""Holder processes in one namespace, and the check that no two of them shared a tick."""

import array
import json
import os
import select
import signal
import subprocess
import sys
import uuid
from pathlib import Path

import rimeid

from tests.servers import DEADLINE_S, eventually

HERE = Path(__file__).parent


class Holder:
    def __init__(self, file, options, clock, under):
        self.file = file
        environment = {name: it for name, it in os.environ.items() if name != "RIMEID_LAYOUT"}
        if clock:
            (library,) = Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1")
            environment |= {"LD_PRELOAD": str(library), "FAKETIME": clock}
            environment |= {"FAKETIME_DONT_FAKE_MONOTONIC": "1"}
        self.process = subprocess.Popen(
            [*under, sys.executable, HERE / "holder.py", file, json.dumps(options)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=environment,
        )

    def reply(self):
        # Each command has one line of reply, so none can be waiting in the buffer.
        assert select.select([self.process.stdout], [], [], DEADLINE_S)[0], "the holder hangs"
        return json.loads(self.process.stdout.readline())

    def tell(self, command):
        print(command, file=self.process.stdin, flush=True)

    def ask(self, command):
        self.tell(command)
        return self.reply()

    def await_id(self):
        return eventually(lambda: (reply := self.ask("draw")).get("id") and reply)

    def await_error(self):
        return eventually(lambda: (reply := self.ask("draw")).get("error") and reply)

    def await_renewal(self):
        before = self.ask("status")["expires_ms"] or 0
        eventually(lambda: (self.ask("status")["expires_ms"] or 0) > before)

    def pause(self):
        self.process.send_signal(signal.SIGSTOP)

    def resume(self):
        self.process.send_signal(signal.SIGCONT)

    def kill(self):
        with self.process:
            self.process.kill()
        # libfaketime would refuse to start in the next process that has this number.
        for left in Path("/dev/shm").glob(f"*faketime_s[eh]m_{self.process.pid}"):
            left.unlink(missing_ok=True)

    def ids(self):
        return array.array("Q", self.file.read_bytes() if self.file.exists() else b"")

    def log(self):
        return Path(f"{self.file}.log").read_text()


class Fleet:
    def __init__(self, folder):
        self.folder = folder
        self.state_dir = folder / "state"
        self.namespace = uuid.uuid4().hex
        self.holders = []

    def spawn(self, url, clock=None, under=(), **options):
        """A holder whose first reply, its node or its error, is still to be read."""
        options = {"namespace": self.namespace, "lease_ttl_ms": 60_000, **options}
        options = {"coordinator": url, "state_dir": str(self.state_dir), **options}
        holder = Holder(self.folder / uuid.uuid4().hex, options, clock, under)
        self.holders.append(holder)
        return holder

    def start(self, url, **options):
        holder = self.spawn(url, **options)
        reply = holder.reply()
        assert "node" in reply, reply
        holder.node = reply["node"]
        return holder

    def start_when_possible(self, url, **options):
        def attempt():
            holder = self.spawn(url, **options)
            holder.node = holder.reply().get("node")
            return holder if holder.node is not None else holder.kill()

        return eventually(attempt)

    def refusal(self, url, **options):
        reply = self.spawn(url, **options).reply()
        assert "error" in reply, reply
        return reply

    def stop(self):
        for holder in self.holders:
            holder.kill()

    def assert_no_overlap(self):
        """Stronger than no duplicate: each tick of a node is one holder's alone."""
        owners = {}
        for holder in self.holders:
            ids = holder.ids()
            assert len(set(ids)) == len(ids)
            for parts in map(rimeid.parse, ids):
                tick = (parts.node, parts.timestamp_ms)
                assert owners.setdefault(tick, holder) is holder, f"two holders used {tick}"
