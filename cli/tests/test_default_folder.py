"""The default folder ignores HOME, so each run gets a user database and a /var/tmp of its own."""

import os
import stat

import pytest
from command import is_rising

# `getent` makes sure that the real user's folder is out of reach before anything runs.
SETUP = """
mount --bind passwd /etc/passwd
mount --bind nsswitch.conf /etc/nsswitch.conf
mount --bind var-tmp /var/tmp
test "$(getent passwd 0 || true)" = "$(cat passwd)"
read_only() { mount --bind "$1" "$1"; mount -o remount,bind,ro "$1"; }
full() { mount -t tmpfs -o size=4k,mode=700 none "$1"; head -c 4096 /dev/zero >"$1/filler"; }
"""


class Machine:
    def __init__(self, rimeid):
        self.rimeid, folder = rimeid, rimeid.folder
        self.home, self.var_tmp = folder / "home", folder / "var-tmp"
        self.in_home = self.home / ".local/state/rimeid"
        self.home.mkdir()
        self.var_tmp.mkdir()
        self.passwd = folder / "passwd"
        self.passwd.write_text(f"root:x:0:0::{self.home}:/bin/sh\n")
        (folder / "nsswitch.conf").write_text("passwd: files\n")
        self.mounts = []

    def __call__(self, *arguments, env=None):
        script = "\n".join([SETUP, *self.mounts, 'exec "$@"'])
        under = ["unshare", "-Urm", "sh", "-ec", script, "sh"]
        return self.rimeid(*arguments, under=under, env={"RIMEID_STATE_DIR": ""} | (env or {}))

    def folder_in_use(self, env=None):
        return os.path.dirname(self("doctor", "--json", env=env).record["state_file"])

    def give_away(self, folder):
        folder.mkdir(parents=True)
        if os.geteuid() == 0:
            os.chown(folder, 12345, 12345)
        else:
            # In the namespace, the real root is a stranger.
            self.mounts.append(f"mount --bind /usr/share '{folder}'")

    def assert_falls_back_to_memory(self, reason):
        result = self("new", "-n", 10_000)
        assert len(result.ids) == 10_000 and is_rising(result.ids)
        assert result.stderr.count("warning") == 1 and reason in result.stderr
        assert self("doctor", "--json").record["scope"] == "process"
        self("new", "--durable").assert_fails(1, "STATE_UNAVAILABLE", reason)


@pytest.fixture
def machine(rimeid):
    return Machine(rimeid)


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


def test_passing_over_a_state_file_in_use_gets_a_warning(machine):
    assert machine("new").status == 0
    machine.mounts.append("read_only home")
    result = machine("new")
    assert result.status == 0 and "can collide" in result.stderr


def test_a_read_only_system_falls_back_to_memory(machine):
    machine.mounts += ["read_only home", "read_only /var/tmp"]
    machine.assert_falls_back_to_memory("Read-only")


def test_a_full_disk_falls_back_to_memory_and_not_to_another_folder(machine):
    machine.mounts.append("full home")
    machine.assert_falls_back_to_memory("No space")
    assert not list(machine.var_tmp.iterdir())


def test_a_folder_of_another_user_is_passed_over(machine):
    machine.give_away(machine.in_home)
    assert machine.folder_in_use() == "/var/tmp/rimeid-0"


def test_folders_of_other_users_only_fall_back_to_memory(machine):
    machine.give_away(machine.in_home)
    machine.give_away(machine.var_tmp / "rimeid-0")
    machine.mounts.append("mount --rbind var-tmp /var/tmp")
    machine.assert_falls_back_to_memory("belongs to user")


def test_a_damaged_file_is_not_passed_over(machine):
    assert machine("new").status == 0
    (state_file,) = machine.in_home.iterdir()
    state_file.write_bytes(b"")
    machine("new").assert_fails(1, "STATE_UNAVAILABLE", str(state_file))


@pytest.mark.parametrize(("fault", "reason"), [("read_only", "Read-only"), ("full", "No space")])
def test_an_unusable_folder_that_was_named_is_an_error(machine, fault, reason):
    machine.mounts.append(f"{fault} home")
    machine("new", "--state-dir", machine.home).assert_fails(1, "STATE_UNAVAILABLE", reason)


def test_a_named_folder_of_another_user_is_an_error(machine, tmp_path):
    machine.give_away(tmp_path / "theirs")
    machine("new", "--state-dir=theirs").assert_fails(1, "STATE_UNAVAILABLE", "belongs to user")
