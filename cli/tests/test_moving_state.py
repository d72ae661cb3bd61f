"""A state file that moves, under generators, counters and newcomers."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from machine import Machine

PRELUDE = """
import os, subprocess, sys, time, rimeid

def shell(command):
    subprocess.run(command, shell=True, check=True)

def refusal(action):
    try:
        action()
    except rimeid.Error as error:
        return f"{error.code} {error}"
    raise AssertionError("it was not refused")
"""


@pytest.fixture
def machine(rimeid):
    return Machine(rimeid)


def python(machine, *arguments):
    command = [*machine.prefix(), sys.executable, *arguments]
    settings = {"cwd": machine.rimeid.folder, "env": machine.rimeid.env | machine.env}
    # A process namespace of its own would hide the drawers' /proc, so they end with their group.
    with subprocess.Popen(command, start_new_session=True, **settings) as process:
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
        os.killpg(process.pid, 9)
    assert process.returncode == 0


def run(machine, program):
    python(machine, "-c", PRELUDE + textwrap.dedent(program))


def test_files_and_folders_that_come_and_go_repeat_nothing(machine):
    """It prints each seed. `make shake SEED=N` starts from that one."""
    seed, seconds = os.environ.get("SHAKE", "0 15").split()
    python(machine, Path(__file__).with_name("shaker.py"), seed, seconds)


@pytest.mark.parametrize("first", ["newcomer", "mover"])
def test_a_home_that_is_mounted_with_an_old_file_repeats_nothing(machine, first):
    run(
        machine,
        f"""
        rimeid.Generator().next_id()
        os.rename("home", "disk")
        # They run ahead, so that only their own file tells what they have issued.
        movers = [rimeid.Generator(burst_ms=1000, spread=False) for _ in range(2)]
        before = movers[0].next_ids(2_000_000)
        os.rename("disk", "home")
        time.sleep(0.002)
        if {first!r} == "mover":
            movers[1].next_id()
        assert int(subprocess.check_output([sys.executable, "-m", "rimeid", "new"])) > before[-1]
        assert movers[0].next_id() > before[-1]
        """,
    )


def test_a_counter_goes_on_when_its_home_becomes_writable(machine):
    machine.mounts.append("read_only home")
    run(
        machine,
        """
        live = rimeid.Counter(name="invoices")
        assert [live.next_id() for _ in range(200)][-1] == 200
        shell("umount home")
        newcomer = "import rimeid; print(rimeid.Counter(name='invoices').next_id())"
        assert int(subprocess.check_output([sys.executable, "-c", newcomer])) == 201
        assert (live.next_id(), rimeid.Counter(name="invoices").next_id()) == (202, 203)

        os.rename("home", "disk")
        time.sleep(0.002)
        assert "deleted or replaced" in refusal(live.next_id)
        assert "at 201, for a better folder" in refusal(lambda: rimeid.Counter(name="invoices"))
        os.rename("disk", "home")
        assert rimeid.Counter(name="invoices").next_id() == 204
        # It was told to give way to a new counter, which may have counted in another file.
        assert "build a new counter" in refusal(live.next_id)
        """,
    )


@pytest.mark.parametrize("fault", ["mount -o bind,ro {0} {0}", "echo >> {0}"])
def test_a_counter_does_not_start_again_beside_a_file_that_it_cannot_read(machine, fault):
    fault = fault.format("/var/tmp/rimeid-0/counter-invoices.state")
    run(
        machine,
        f"""
        os.rename("home", "disk")
        assert rimeid.Counter(name="invoices").next_id() == 1
        shell({fault!r})
        os.rename("disk", "home")
        assert "/var/tmp/rimeid-0/counter-inv" in refusal(lambda: rimeid.Counter(name="invoices"))
        """,
    )


def test_a_file_whose_user_failed_to_move_is_still_read_by_a_newcomer(machine):
    run(
        machine,
        """
        import resource
        rimeid.Generator().next_id()
        os.rename("home", "disk")
        mover = rimeid.Generator(burst_ms=1000, spread=False)
        before = mover.next_ids(2_000_000)
        os.rename("disk", "home")
        time.sleep(0.002)
        limits = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (0, limits[1]))
        assert "STATE_UNAVAILABLE" in refusal(mover.next_id)
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
        assert int(subprocess.check_output([sys.executable, "-m", "rimeid", "new"])) > before[-1]
        """,
    )


def test_a_folder_that_links_to_itself_is_an_error_and_no_endless_move(machine):
    run(
        machine,
        """
        shell("mkdir -p home/.local/state && ln -s rimeid home/.local/state/rimeid")
        for build in (rimeid.Generator, lambda: rimeid.Counter(name="invoices")):
            assert "home/.local/state/rimeid" in refusal(build)
        """,
    )


def test_counters_that_race_with_a_mounted_home_give_each_number_once(machine):
    run(
        machine,
        """
        for round in range(20):
            name, children = f"round{round}", []
            rimeid.Counter(name=name)
            os.rename("home", "disk")
            for delay_s in (0, 0, 0.01, 0.012):
                reading, writing = os.pipe()
                if os.fork() == 0:
                    time.sleep(delay_s)
                    counter = rimeid.Counter(name=name)
                    end, numbers = time.monotonic() + 0.03, []
                    while time.monotonic() < end:
                        numbers.append(counter.next_id())
                    with open(writing, "w") as pipe:
                        print(*numbers, file=pipe)
                    os._exit(0)
                os.close(writing)
                children.append(open(reading))
            time.sleep(0.01)
            os.rename("disk", "home")
            lists = [child.read().split() for child in children]
            assert all(lists) and len(set().union(*lists)) == sum(map(len, lists))
        """,
    )


def test_with_no_descriptor_to_spare_the_home_is_not_taken_for_missing(machine):
    run(
        machine,
        """
        import resource
        resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64))
        files = []
        try:
            while True:
                files.append(os.open("/dev/null", os.O_RDONLY))
        except OSError:
            pass
        assert "can't be looked up: Too many open files" in refusal(rimeid.Generator)
        assert "raise the limit" in refusal(lambda: rimeid.Generator(state_dir="named"))
        for file in files:
            os.close(file)
        rimeid.Generator().next_id()
        assert (os.listdir("/var/tmp"), len(os.listdir("home/.local/state/rimeid"))) == ([], 1)
        """,
    )
