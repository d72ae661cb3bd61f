"""A machine of a test's own, in namespaces: the default folders ignore every variable."""

import os
from pathlib import Path

from command import ROOT

# `getent` makes sure that the real user's folder is out of reach before anything runs.
SETUP = """
mount --bind passwd /etc/passwd
mount --bind nsswitch.conf /etc/nsswitch.conf
mount --rbind var-tmp /var/tmp
mount --rbind shm /dev/shm
mount --rbind tmp /tmp
cd "$PWD"
test "$(getent passwd 0 || true)" = "$(cat passwd)"
read_only() { mount --rbind "$1" "$1"; mount -o remount,bind,ro "$1"; }
full() { mount -t tmpfs -o size=4k,mode=700 none "$1"; head -c 4096 /dev/zero >"$1/filler"; }
"""


class Machine:
    def __init__(self, rimeid):
        self.rimeid, folder = rimeid, rimeid.folder
        folders = [folder / name for name in ["home", "var-tmp", "shm", "tmp"]]
        for each in folders:
            each.mkdir()
        self.home, self.var_tmp, self.shm, self.tmp = folders
        self.in_home = self.home / ".local/state/rimeid"
        self.passwd = folder / "passwd"
        self.passwd.write_text(f"root:x:0:0::{self.home}:/bin/sh\n")
        (folder / "nsswitch.conf").write_text("passwd: files\n")
        self.early_mounts, self.mounts, self.under = [], [], []
        # With a node, it does not matter whether the tests run in a container.
        self.env = {"RIMEID_STATE_DIR": "", "RIMEID_NODE": "7"}
        for needed in [ROOT, folder]:
            if needed.is_relative_to("/tmp"):
                inside = self.tmp / needed.relative_to("/tmp")
                inside.mkdir(parents=True)
                self.early_mounts.append(f"mount --rbind '{needed}' '{inside}'")

    def prefix(self):
        """What to put before a command, in the test's folder, to run it on this machine."""
        script = "\n".join([*self.early_mounts, SETUP, *self.mounts, 'exec "$@"'])
        return ["unshare", "-Urm", "sh", "-ec", script, "sh", *self.under]

    def __call__(self, *arguments, env=None):
        return self.rimeid(*arguments, under=self.prefix(), env=self.env | (env or {}))

    def start(self, *arguments, **streams):
        return self.rimeid.start(*arguments, under=self.prefix(), env=self.env, **streams)

    def folder_in_use(self, env=None):
        return str(Path(self("doctor", "--json", env=env).record["state_file"]).parent)

    def give_away(self, folder):
        folder.mkdir(parents=True)
        if os.geteuid() == 0:
            os.chown(folder, 12345, 12345)
        else:
            # In the namespace, the real root is a stranger.
            self.early_mounts.insert(0, f"mount --bind /usr/share '{folder}'")
