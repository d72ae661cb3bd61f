"""A pre-fork server's worker that gives up its master's right to the state folder."""

import subprocess
import sys

# Root's powers are dropped and the folder is shut, which works the same for any user.
PROGRAM = """
import os, sys, time, rimeid

folder = sys.argv[1]
ids = rimeid.Generator(state_dir=folder)
(name,) = os.listdir(folder)

def draw_while_shut_out():
    os.chmod(folder, 0)
    time.sleep(0.02)
    try:
        print(type(ids.next_id()).__name__)
    except rimeid.Error as error:
        print(error.code)
    os.chmod(folder, 0o700)

draw_while_shut_out()
os.remove(f"{folder}/{name}")
draw_while_shut_out()
"""


def test_it_draws_until_the_file_is_deleted_and_then_stops(tmp_path):
    powerless = ["unshare", "-Ur", "setpriv", "--bounding-set=-all", "--inh-caps=-all"]
    said = subprocess.check_output([*powerless, sys.executable, "-c", PROGRAM, tmp_path / "state"])
    assert said.split() == [b"int", b"STATE_UNAVAILABLE"]
