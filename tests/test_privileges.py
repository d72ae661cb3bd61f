"""A pre-fork server's worker that gives up its master's right to the state folder."""

import subprocess
import sys

import pytest

# Root's powers are dropped and the folder is shut, which works the same for any user.
PROGRAM = """
import os, sys, time, rimeid

folder, others = sys.argv[1], int(sys.argv[2])
earlier = [rimeid.Generator(node=node, state_dir=folder + "-other") for node in range(others)]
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


# After 16 others it has no descriptor, by which to see a deletion.
@pytest.mark.parametrize(("others", "before"), [(0, b"int"), (16, b"STATE_UNAVAILABLE")])
def test_it_draws_only_while_it_knows_that_the_file_is_not_deleted(tmp_path, others, before):
    powerless = ["unshare", "-Ur", "setpriv", "--bounding-set=-all", "--inh-caps=-all"]
    program = [sys.executable, "-c", PROGRAM, tmp_path / "state", str(others)]
    assert subprocess.check_output([*powerless, *program]).split() == [before, b"STATE_UNAVAILABLE"]
