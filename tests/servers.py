"""Real Redis and etcd servers on loopback, for every language's tests."""

import os
import random
import socket
import subprocess
import tempfile
import time
from pathlib import Path

HOST = "127.0.0.1"
# For a program to start and answer, on a loaded machine.
DEADLINE_S = 120
# The folder of the newest servers' programs, if they are to stand in for the system's.
NEWEST = (folder := os.environ.get("TEST_NEWEST_SERVERS")) and Path(folder)
REDIS = NEWEST / "valkey-server" if NEWEST else "redis-server"
_handed_out = set()


def free_port():
    """A port below those that the system gives to clients, so it stays free over a restart."""
    while True:
        port = random.SystemRandom().randrange(10_000, 32_000)
        with socket.socket() as probe:
            try:
                probe.bind((HOST, port))
            except OSError:
                continue
        if port not in _handed_out:
            _handed_out.add(port)
            return port


def eventually(answer, seconds=90):
    """The first true answer."""
    deadline = time.monotonic() + seconds
    while not (result := answer()):
        assert time.monotonic() < deadline, f"it did not happen in {seconds} s"
        time.sleep(0.02)
    return result


class Server:
    """A process with a port and a folder of its own. It can be killed and started again."""

    def __init__(self):
        self.port = free_port()
        self.address = f"{HOST}:{self.port}"
        self._folder = tempfile.TemporaryDirectory(prefix="rimeid-test-")
        self.folder = Path(self._folder.name)
        self.process = None

    def spawn(self):
        with (self.folder / "log").open("ab") as log:
            self.process = subprocess.Popen(self.command(), cwd=self.folder, stdout=log, stderr=log)

    def start(self):
        self.spawn()
        eventually(self.is_ready)
        return self

    def is_ready(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        with socket.socket() as probe:
            return probe.connect_ex((HOST, self.port)) == 0 and self.answers()

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def remove(self):
        self.kill()
        self._folder.cleanup()

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.remove()
            raise

    def __exit__(self, *_):
        self.remove()


class Redis(Server):
    def __init__(self, *flags):
        super().__init__()
        self.flags = [str(flag) for flag in flags]
        self.url = f"redis://{self.address}"

    def command(self):
        return [REDIS, "--bind", HOST, "--port", str(self.port), "--save", "", *self.flags]

    def answers(self):
        return self.ask("ping").startswith(("PONG", "NOAUTH"))

    def ask(self, *words):
        command = ["redis-cli", "-h", HOST, "-p", str(self.port), *map(str, words)]
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()


class Sentinel(Redis):
    def __init__(self, master):
        super().__init__()
        (self.folder / "sentinel.conf").write_text(
            f"bind {HOST}\nport {self.port}\nrequirepass watch\n"
            f"sentinel monitor main {HOST} {master.port} 1\n"
            "sentinel down-after-milliseconds main 1000\nsentinel failover-timeout main 2000\n"
        )

    def command(self):
        return [REDIS, self.folder / "sentinel.conf", "--sentinel"]


class Shard(Redis):
    """A server of a cluster, with no slots yet."""

    def __init__(self):
        self.bus = free_port()
        super().__init__("--cluster-enabled", "yes", "--cluster-port", self.bus)


class Etcd(Server):
    def __init__(self, *flags):
        super().__init__()
        self.flags = [str(flag) for flag in flags]
        self.url = f"etcd://{self.address}"
        self.endpoint = f"http://{self.address}"
        self.peer = f"http://{HOST}:{free_port()}"
        self.members = [self]
        self.client_flags = []

    def command(self):
        return [
            "etcd",
            f"--name=m{self.port}",
            f"--listen-client-urls={self.endpoint}",
            f"--advertise-client-urls={self.endpoint}",
            f"--listen-peer-urls={self.peer}",
            f"--initial-advertise-peer-urls={self.peer}",
            "--initial-cluster=" + ",".join(f"m{it.port}={it.peer}" for it in self.members),
            *self.flags,
        ]

    def answers(self):
        return self.ask("endpoint", "health", check=False) is not None

    def ask(self, *words, check=True):
        command = ["etcdctl", f"--endpoints={self.endpoint}", *self.client_flags, *words]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == 0 or not check, done.stderr
        return done.stdout.strip() if done.returncode == 0 else None
