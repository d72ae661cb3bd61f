"""A pre-fork server in a container whose only writable folder is shared memory."""

import http.client
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from command import DEADLINE_S
from machine import Machine

# Each worker builds the default generator for itself, after the fork.
APP = """
import os, rimeid

def app(environ, start_response):
    start_response("200 OK", [])
    return [" ".join(map(str, [os.getpid(), *(rimeid.next_id() for _ in range(500))])).encode()]
"""


def test_gunicorns_workers_repeat_nothing(rimeid):
    machine = Machine(rimeid)
    machine.mounts += [f"read_only {folder}" for folder in ["home", "/var/tmp", "/tmp"]]
    (rimeid.folder / "app.py").write_text(APP)
    gunicorn = [sys.executable, "-m", "gunicorn", "--preload", "-w4", "--worker-tmp-dir=/dev/shm"]
    command = [*machine.prefix(), *gunicorn, "--bind=127.0.0.1:0", "app:app"]
    settings = {"cwd": rimeid.folder, "env": rimeid.env | machine.env, "text": True}
    with subprocess.Popen(command, stderr=subprocess.PIPE, **settings) as server:
        try:
            listening = next(line for line in server.stderr if "Listening at" in line)
            address = listening.partition("http://")[2].split()[0]

            def get(_):
                connection = http.client.HTTPConnection(address, timeout=DEADLINE_S)
                connection.request("GET", "/")
                return connection.getresponse().read().split()

            with ThreadPoolExecutor(8) as threads:
                replies = list(threads.map(get, range(1000)))
        finally:
            server.terminate()
    assert len({worker for worker, *_ in replies}) > 1
    assert len({made for _, *ids in replies for made in ids}) == 1000 * 500
    assert len(list(machine.shm.glob("rimeid-0/*.state"))) == 1
