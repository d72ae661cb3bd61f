"""A program's forks, signals, descriptors and exit work as they would without rimeid."""

import os
import socket

import pytest
import rimeid
from servers import Redis, free_port
from support import isolated, pause, run_script, wait_until

from tests.databases import PostgreSQL


@pytest.fixture(scope="module")
def redis():
    with Redis() as server:
        yield server


def descriptors():
    return len(os.listdir("/proc/self/fd"))


@pytest.mark.parametrize(
    "call",
    [
        "rimeid.uuid7()",
        "rimeid.parse(rimeid.next_id()).timestamp",
        "rimeid.TextGenerator().next_id()",
        "rimeid.Client('http://127.0.0.1:1').stream(1)",
        "rimeid.AsyncClient('http://127.0.0.1:1')",
    ],
)
@pytest.mark.parametrize("modules", ["rimeid", "rimeid, logging", "logging, rimeid"])
def test_a_child_that_is_forked_during_another_threads_first_call_does_not_hang(call, modules):
    run_script(f"""
import _thread, os, signal, sys, time, {modules}

sys.setswitchinterval(1e-5)
for delay_us in range(0, 8000, 500):
    if os.fork() == 0:
        _thread.start_new_thread(lambda: {call}, ())
        time.sleep(delay_us / 1e6)
        if os.fork() == 0:
            signal.alarm(20)
            {call}
            os._exit(0)
        os._exit(os.wait()[1] != 0)
    assert os.wait()[1] == 0
""")


def test_a_signal_that_the_program_waits_for_does_not_go_to_our_threads(redis):
    result = run_script(f"""
import os, signal, time, rimeid

generator = rimeid.Generator(coordinator={redis.url!r}, fresh_store=True)
for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1):
    assert number not in signal.pthread_sigmask(signal.SIG_BLOCK, [number])
    os.kill(os.getpid(), number)
    time.sleep(0.1)
    print(signal.sigwait([number]) == number)
""")
    assert result.stdout.split() == ["True"] * 3


@pytest.mark.parametrize("kind", [Redis, PostgreSQL])
def test_a_daemon_can_close_every_descriptor_once_it_has_released_its_leases(kind):
    with kind() as server:
        run_script(f"""
import os, tempfile, time, rimeid

before = os.listdir("/proc/self/fd")
generator = rimeid.Generator(coordinator={server.url!r}, fresh_store=True, lease_ttl_ms=1000)
for _ in range(10):
    first = generator.next_id()
    rimeid.release_leases()
    assert os.listdir("/proc/self/fd") == before
os.closerange(3, 1024)
own = [tempfile.TemporaryFile() for _ in range(20)]
assert generator.next_id() > first
time.sleep(0.6)
generator.close()
assert [os.fstat(file.fileno()).st_size for file in own] == [0] * 20
""")


def test_an_exit_does_not_wait_for_a_coordinator_that_has_granted_nothing():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"postgres://app@127.0.0.1:{silent.getsockname()[1]}/shop"
        result = run_script(f"""
import atexit, threading, time

atexit.register(lambda: print(time.monotonic() - ended))
import rimeid

threading.Thread(target=lambda: rimeid.Generator(coordinator={url!r}), daemon=True).start()
time.sleep(0.5)
ended = time.monotonic()
""")
    # A wait would take 2 seconds.
    assert float(result.stdout) < 1.9


def test_a_file_that_is_deleted_again_and_again_leaks_nothing(tmp_path):
    generator = rimeid.Generator(node=1, state_dir=tmp_path / "ids")
    before, last = descriptors(), 0
    for _ in range(100):
        (file,) = (tmp_path / "ids").iterdir()
        file.unlink()
        pause(0.002)
        assert last < (last := generator.next_id())
    assert descriptors() <= before
    with open("/proc/self/maps") as mappings:
        assert mappings.read().count(str(tmp_path / "ids")) == 1


@isolated()
def test_restores_and_failed_builds_leave_no_lease_files(tmp_path):
    folder = tmp_path / "ids"
    with Redis() as redis:
        generator = rimeid.Generator(coordinator=redis.url, fresh_store=True, state_dir=folder)
        before, down = descriptors(), f"redis://127.0.0.1:{free_port()}"
        for _ in range(30):
            rimeid.after_restore()
            generator.next_id()
            with pytest.raises(rimeid.CoordinatorUnavailableError):
                rimeid.Generator(coordinator=down, state_dir=folder)
        wait_until(lambda: descriptors() <= before and len(os.listdir(folder)) == 1)
        generator.close()
        assert os.listdir(folder) == []


def test_a_word_for_each_of_many_tenants_takes_few_descriptors(tmp_path):
    before = descriptors()
    counters = [rimeid.Counter(name=f"tenant{n}", state_dir=tmp_path) for n in range(100)]
    assert {counter.next_id() for counter in counters} == {1} and descriptors() <= before
    del counters
    generators = [rimeid.Generator(node=node, state_dir=tmp_path) for node in range(100)]
    assert len({it.next_id() for it in generators}) == 100 and descriptors() <= before + 16
