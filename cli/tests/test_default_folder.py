"""The default folders, and how processes that can use different ones still meet."""

import os
import stat
import subprocess
import sys
import time

import pytest
from command import DEADLINE_S, is_rising, wait_for
from machine import Machine

ALL_READ_ONLY = [f"read_only {folder}" for folder in ["home", "/var/tmp", "/dev/shm", "/tmp"]]


@pytest.fixture
def machine(rimeid):
    return Machine(rimeid)


def assert_has_no_folder(machine, reason):
    for node in ["7", "auto"]:
        machine("new", "--node", node).assert_fails(2, "INVALID_CONFIG", reason)
    machine("new", "--durable").assert_fails(1, "STATE_UNAVAILABLE", reason)
    assert len(machine("new", "--shared=false").ids) == 1


def test_it_is_private_and_the_same_whatever_the_environment(machine, tmp_path):
    elsewhere = dict.fromkeys(["HOME", "XDG_STATE_HOME", "TMPDIR"], str(tmp_path / "elsewhere"))
    assert machine.folder_in_use() == machine.folder_in_use(elsewhere) == str(machine.in_home)
    (state_file,) = machine.in_home.iterdir()
    assert stat.S_IMODE(machine.in_home.stat().st_mode) == 0o700
    assert stat.S_IMODE(state_file.stat().st_mode) == 0o600


@pytest.mark.parametrize("entry", ["", "root:x:0:0::/nonexistent:/bin/sh\n"])
def test_an_account_with_no_home_uses_var_tmp(machine, entry):
    machine.passwd.write_text(entry)
    assert machine.folder_in_use() == "/var/tmp/rimeid-0"
    assert len(list(machine.var_tmp.glob("rimeid-0/*.state"))) == 1


def test_a_read_only_home_uses_var_tmp(machine):
    machine.mounts.append("read_only home")
    assert machine.folder_in_use() == "/var/tmp/rimeid-0"
    assert machine("new").stderr == ""


def test_passing_over_a_state_file_in_use_is_refused(machine):
    assert machine("new").status == 0
    machine.mounts.append("read_only home")
    machine("new").assert_fails(2, "INVALID_CONFIG", "could repeat")


def test_a_home_that_a_sandbox_shuts_is_refused_for_a_fixed_node(machine):
    machine.passwd.write_text(f"root:x:0:0::{machine.home}/inner:/bin/sh\n")
    machine.mounts.append("mount -t tmpfs -o mode=0 none home")
    machine.under = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"]
    machine("new").assert_fails(2, "INVALID_CONFIG", "could repeat")
    automatic = machine("new", "--node=auto")
    assert (automatic.status, automatic.stderr) == (0, "")


@pytest.mark.parametrize(("shut", "folder"), [(2, "/dev/shm/rimeid-0"), (3, "/tmp/rimeid-0")])
def test_a_read_only_system_goes_on_sharing(machine, shut, folder):
    machine.mounts += ALL_READ_ONLY[:shut]
    assert machine.folder_in_use() == machine.folder_in_use({"TMPDIR": "/usr"}) == folder
    assert machine("new").stderr == ""
    (made,) = [*machine.shm.glob("rimeid-0"), *machine.tmp.glob("rimeid-0")]
    assert stat.S_IMODE(made.stat().st_mode) == 0o700
    # Neither folder is sure to outlast a reboot.
    machine("new", "--durable").assert_fails(1, "STATE_UNAVAILABLE", "Read-only")


def test_with_nothing_writable_it_is_refused(machine):
    machine.mounts += ALL_READ_ONLY
    assert_has_no_folder(machine, "Read-only")


class Drawer:
    """Draws without a pause, on the machine as it is mounted now."""

    def __init__(self, machine, name):
        self.ids_file, self.log_file = [machine.rimeid.folder / f"{name}.{it}" for it in "il"]
        with self.ids_file.open("wb") as ids, self.log_file.open("wb") as log:
            # A few IDs in each tick, and every drawer in all of them.
            layout = machine.rimeid.config({"layout": {"sequence_bits": 2}})
            self.process = machine.start("new", "-n", 10**9, *layout, stdout=ids, stderr=log)
        self.go_on()

    def go_on(self):
        size = self.ids_file.stat().st_size
        wait_for(lambda: self.ids_file.stat().st_size > size + 10_000 or self.process.poll())
        assert self.process.poll() is None, self.log_file.read_text()

    def stop(self):
        self.process.kill()
        self.process.wait()
        return [int(line) for line in self.ids_file.read_text().split()]


def assert_no_repeat(*drawers):
    drawn = [drawer.stop() for drawer in drawers]
    assert all(map(is_rising, drawn))
    assert len(set().union(*drawn)) == sum(map(len, drawn))


def test_shared_memory_that_is_emptied_at_a_logout_repeats_nothing(machine):
    machine.mounts += ALL_READ_ONLY[:2]
    early = Drawer(machine, "early")
    for round in range(5):
        (machine.shm / "rimeid-0").rename(machine.rimeid.folder / f"gone-{round}")
        early.go_on()
    late = Drawer(machine, "late")
    early.go_on()
    assert_no_repeat(early, late)


@pytest.mark.parametrize("home", ["unusable", "missing"])
def test_a_process_moves_to_a_better_folder_once_another_uses_it(machine, home):
    obstacle = machine.home / ".local"
    obstacle.write_text("not a folder") if home == "unusable" else machine.home.rmdir()
    early = Drawer(machine, "early")
    obstacle.unlink() if home == "unusable" else machine.home.mkdir()
    late = Drawer(machine, "late")
    early.go_on()
    assert_no_repeat(early, late)
    assert "better folder" in early.log_file.read_text()


UNPICKLED = """
import os, pickle, sys, time, rimeid

sent = rimeid.Generator()
received = pickle.loads(pickle.dumps(sent))
os.mkdir(sys.argv[1])
newcomer = rimeid.Generator()
time.sleep(0.02)
print(*(each.next_id() for each in [sent, received, newcomer] * 1000))
"""


def test_a_pickled_generator_moves_with_its_sender(machine):
    machine.home.rmdir()
    command = [*machine.prefix(), sys.executable, "-c", UNPICKLED, machine.home]
    said = subprocess.check_output(
        command, cwd=machine.rimeid.folder, env=machine.rimeid.env | machine.env
    )
    assert is_rising([int(word) for word in said.split()])


def test_a_process_that_cannot_follow_to_a_better_folder_stops(machine):
    machine.mounts.append("read_only home")
    early = Drawer(machine, "early")
    assert early.log_file.read_text() == ""
    machine.mounts.clear()
    Drawer(machine, "late")
    assert early.process.wait(DEADLINE_S) == 2
    assert "could repeat" in early.log_file.read_text()


def test_a_full_disk_is_passed_over_unless_the_file_must_last(machine):
    machine.mounts.append("full home")
    machine("new", "--durable").assert_fails(1, "STATE_UNAVAILABLE", "No space")
    assert machine.folder_in_use() == "/var/tmp/rimeid-0"


def test_a_file_in_use_looks_new_to_a_cleaner(machine):
    assert machine("new").status == 0
    (state_file,) = machine.in_home.iterdir()
    os.utime(state_file, (0, 0))
    # This draws nothing, so no write makes the file new.
    machine("doctor")
    assert min(state_file.stat().st_atime, state_file.stat().st_mtime) > time.time() - 600


def test_a_folder_of_another_user_is_passed_over(machine):
    machine.give_away(machine.in_home)
    assert machine.folder_in_use() == "/var/tmp/rimeid-0"


def test_folders_of_other_users_only_are_refused(machine):
    machine.give_away(machine.in_home)
    for parent in [machine.var_tmp, machine.shm, machine.tmp]:
        machine.give_away(parent / "rimeid-0")
    assert_has_no_folder(machine, "belongs to user")


def test_a_damaged_file_is_not_passed_over(machine):
    assert machine("new").status == 0
    (state_file,) = machine.in_home.iterdir()
    state_file.write_bytes(b"")
    machine("new").assert_fails(1, "STATE_UNAVAILABLE", str(state_file))


@pytest.mark.parametrize(("fault", "reason"), [("read_only", "Read-only"), ("full", "No space")])
def test_an_unusable_folder_that_was_named_is_an_error(machine, fault, reason):
    machine.mounts.append(f"{fault} home")
    result = machine("new", "--state-dir", machine.home)
    result.assert_fails(1, "STATE_UNAVAILABLE", reason)
    assert "permissions" not in result.stderr
