"""Several users on one state folder. Becoming them takes root, so others are asked for sudo."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from command import BINARY, Result

AS_ROOT = [] if os.geteuid() == 0 else ["sudo"]
ROOT, SERVICE, COLLEAGUE, STRANGER, GROUP = 0, 61001, 61002, 61003, 61000


class Host:
    def __init__(self, folder):
        self.folder, self.state = folder, folder / "state"
        folder.chmod(0o755)
        self.binary = shutil.copy(BINARY, folder)

    def admin(self, script):
        subprocess.run([*AS_ROOT, "sh", "-ec", script], cwd=self.folder, check=True)

    def start(self, user, *arguments, stdout=subprocess.PIPE):
        groups = f"--groups={GROUP}" if user in (SERVICE, COLLEAGUE) else "--clear-groups"
        become = ["setpriv", f"--reuid={user}", f"--regid={user}", groups]
        command = [*AS_ROOT, *become, self.binary, *arguments, "--node=7", "--strict"]
        command.append(f"--state-dir={self.state}")
        return subprocess.Popen(command, stdout=stdout, stderr=subprocess.PIPE)

    def run(self, user, *arguments):
        process = self.start(user, *arguments)
        output = process.communicate()
        return Result(process.returncode, *output)

    def assert_share_the_word(self, *users):
        with tempfile.TemporaryFile() as ids:
            # The command writes whole lines, which an append keeps whole.
            with open(f"/proc/self/fd/{ids.fileno()}", "ab") as out:
                drawers = [self.start(user, "new", "-n300000", stdout=out) for user in users]
            assert [(it.communicate()[1], it.returncode) for it in drawers] == [(b"", 0)] * 2
            assert len(set(ids.read().split())) == 600_000


@pytest.fixture
def host():
    # Other users can't enter pytest's own folders.
    folder = Path(tempfile.mkdtemp())
    yield Host(folder)
    subprocess.run([*AS_ROOT, "rm", "-r", folder], check=True)


@pytest.mark.parametrize("first", [ROOT, SERVICE])
@pytest.mark.parametrize("inner", ["", "not/made/yet"])
def test_root_and_a_service_share_its_folder_whoever_comes_first(host, first, inner):
    host.admin(f"install -d -m 700 -o {SERVICE} state")
    host.state /= inner
    assert host.run(first, "new").ids
    host.assert_share_the_word(ROOT, SERVICE)


@pytest.mark.parametrize("mode", ["770", "2770"])
@pytest.mark.parametrize("first", [ROOT, SERVICE])
def test_a_group_shares_a_folder_that_root_made_for_it(host, mode, first):
    host.admin(f"install -d -m {mode} -g {GROUP} state")
    assert host.run(first, "new").ids
    host.assert_share_the_word(SERVICE, COLLEAGUE)
    assert host.run(ROOT, "new").ids
    host.run(STRANGER, "new").assert_fails(1, "STATE_UNAVAILABLE")


def test_a_private_file_in_a_groups_folder_is_opened_up_by_its_owner(host):
    host.admin(f"install -d -m 770 -g {GROUP} state")
    assert host.run(SERVICE, "new").ids
    host.admin(f"chown :{SERVICE} state/*; chmod 600 state/*")
    host.run(COLLEAGUE, "new").assert_fails(1, "STATE_UNAVAILABLE")
    assert host.run(SERVICE, "new").ids < host.run(COLLEAGUE, "new").ids


def test_another_users_folder_is_refused_with_advice_that_keeps_one_word(host):
    host.admin(f"install -d -m 770 -o {SERVICE} -g {GROUP} state")
    refusal = host.run(COLLEAGUE, "new")
    refusal.assert_fails(1, "STATE_UNAVAILABLE", f"belongs to user {SERVICE}", "one state_dir")


def test_root_follows_no_link_that_a_service_controls(host):
    host.admin(f"mkdir elsewhere; ln -s elsewhere state; chown -h {SERVICE} state")
    host.run(ROOT, "new").assert_fails(1, "STATE_UNAVAILABLE", f"belongs to user {SERVICE}")
    assert not list((host.folder / "elsewhere").iterdir())
