"""Draws in several processes while their state file and its folders come and go.

`python shaker.py SEED SECONDS` runs as root of a mount namespace, in a `Machine`'s folder. The seed
fixes the faults and their order, and the system's scheduler decides the rest.
"""

import array
import collections
import contextlib
import ctypes
import itertools
import logging
import mmap
import os
import random
import shutil
import signal
import sys
import tempfile
import time
from pathlib import Path

import rimeid

libc = ctypes.CDLL(None, use_errno=True)
READ_ONLY, REMOUNT, BIND, DETACH = 1, 32, 4096, 2
# Four IDs a tick, so that any two words which share a tick repeat an ID.
LAYOUT = rimeid.Layout(sequence_bits=2)
FILE = "snowflake-e1704067200000-t1-n10-s2-node7.state"
# A process may be between opening and closing a few.
SPARE_DESCRIPTORS = 6
ROUND_S = 3


def draw_until_killed(output, tries, options, pause_s):
    generator = None
    while True:
        with contextlib.suppress(rimeid.StateUnavailableError, rimeid.InvalidConfigError):
            generator = generator or rimeid.Generator(
                node=7, layout=LAYOUT, spread=False, **options
            )
            os.write(output, generator.next_id().to_bytes(8, "little"))
        tries[0] += 1
        time.sleep(pause_s)


class Drawer:
    def __init__(self, options, pause_s):
        self.output = os.memfd_create("ids")
        self.tries = memoryview(mmap.mmap(-1, 8)).cast("Q")
        self.descriptors = len(os.listdir("/proc/self/fd"))
        self.pid = os.fork()
        if self.pid == 0:
            try:
                draw_until_killed(self.output, self.tries, options, pause_s)
            except BaseException:
                logging.exception("a drawer has failed")
            os._exit(1)

    def size(self):
        return os.fstat(self.output).st_size

    def stop(self):
        assert os.waitpid(self.pid, os.WNOHANG) == (0, 0), "a drawer has died"
        assert len(os.listdir(f"/proc/{self.pid}/fd")) <= self.descriptors + SPARE_DESCRIPTORS
        assert Path(f"/proc/{self.pid}/maps").read_text().count("node7") <= SPARE_DESCRIPTORS
        os.kill(self.pid, signal.SIGKILL)
        os.waitpid(self.pid, 0)
        ids = array.array("Q", os.pread(self.output, self.size(), 0))
        os.close(self.output)
        assert all(a < b for a, b in itertools.pairwise(ids)), "one drawer's IDs fell"
        return ids


def await_a_look(drawers):
    """The manual leaves out a file that goes and comes back before any of its users has looked."""
    # A look serves for the rest of its millisecond.
    time.sleep(0.001)
    deadline = time.monotonic() + 60
    for drawer, tries in [(it, it.tries[0]) for it in drawers]:
        while drawer.tries[0] < tries + 2:
            assert time.monotonic() < deadline, "a drawer hangs"
            time.sleep(0.001)


def mount(source, target, flags):
    if libc.mount(bytes(source), bytes(target), None, flags, None):
        raise OSError(ctypes.get_errno(), "mount")


def mounts():
    rows = map(bytes.split, Path("/proc/self/mountinfo").read_bytes().splitlines())
    return [(row[0], row[4]) for row in rows]


class Faults:
    """Each takes one of `folders`, or a state file in it. What it puts aside can come back."""

    def __init__(self, dice, attic, link):
        self.dice, self.attic, self.link = dice, attic, link
        self.aside, self.names = collections.defaultdict(list), itertools.count()
        self.mounts_before = dict(mounts())

    def place(self, folder):
        return self.dice.choice([folder, folder / FILE])

    def spare(self, path):
        """Beside it, since nothing can be renamed from one mount to another."""
        spare = (path.parent if path.is_dir() else path.parents[1]) / f"aside-{next(self.names)}"
        self.aside[path].append(spare)
        return spare

    def remove(self, folder):
        path = self.place(folder)
        shutil.rmtree(path) if path.is_dir() else path.unlink()

    def rename(self, folder):
        path = self.place(folder)
        path.rename(self.spare(path))

    def copy(self, folder):
        path = self.place(folder)
        if path.is_dir():
            # A mount can put the copy inside the original.
            shutil.copytree(path, self.spare(path), ignore=shutil.ignore_patterns("aside-*"))
        else:
            shutil.copy(path, self.spare(path))

    def bring_back(self, folder):
        path = self.place(folder)
        if spares := self.aside[path]:
            spare = spares.pop(self.dice.randrange(len(spares)))
            if path.is_dir():
                path.rename(self.spare(path))
            spare.rename(path)

    def cover(self, folder):
        cover = self.attic / f"cover-{self.dice.randrange(3)}"
        cover.mkdir(0o700, exist_ok=True)
        mount(cover, folder, BIND)

    def make_read_only(self, folder):
        mount(folder, folder, BIND)
        mount(folder, folder, BIND | REMOUNT | READ_ONLY)

    def uncover(self, _folder=None):
        # By where they are now, since their folders may have been renamed.
        while ours := [path for number, path in mounts() if number not in self.mounts_before]:
            assert any(libc.umount2(path, DETACH) == 0 for path in reversed(ours)), ours

    def move_link(self, _folder):
        target, draft = self.attic / f"target-{self.dice.randrange(3)}", self.attic / "draft"
        target.mkdir(exist_ok=True)
        draft.symlink_to(target)
        draft.rename(self.link)

    RETURNS = (bring_back, bring_back, cover, uncover, move_link)
    ALL = (remove, rename, copy, make_read_only, *RETURNS)


def shake(dice, attic):
    """One round, which returns the number of IDs."""
    home = Path("home").absolute()
    if dice.random() < 0.5:
        link, options = attic / "link", {"state_dir": attic / "link/ids"}
        folders = [link / "ids"]
    else:
        link, options = home / ".local", {}
        folders = [link / "state/rimeid", link, Path("/var/tmp/rimeid-0")]
    faults = Faults(dice, attic, link)
    faults.move_link(None)
    drawers, drawn = [Drawer(options, pause_s) for pause_s in (0, 0.0005, 0.005)], []
    end = time.monotonic() + ROUND_S
    for step in range(200):
        fault, folder, fault_seed = dice.choice(Faults.ALL), dice.choice(folders), dice.random()
        pause_s, has_newcomer = dice.choice([0, 0.002, 0.015, 0.03]), dice.random() < 0.3
        if time.monotonic() < end or step < 50:
            if fault in Faults.RETURNS:
                await_a_look(drawers)
            # Dice of its own, so that a fault which fails changes no later one.
            faults.dice = random.Random(fault_seed)
            with contextlib.suppress(OSError):
                fault(faults, folder)
            if has_newcomer:
                drawers.append(Drawer(options, 0))
                drawn += drawers.pop(3).stop() if len(drawers) > 5 else []
            time.sleep(pause_s)

    await_a_look(drawers)
    faults.uncover()
    sizes, deadline = [drawer.size() for drawer in drawers], time.monotonic() + 60
    while any(drawer.size() == size for drawer, size in zip(drawers, sizes, strict=True)):
        assert time.monotonic() < deadline, "IDs did not come back"
        time.sleep(0.01)
    time.sleep(0.1)
    leftovers = [it for folder in folders for it in folder.glob(".snowflake*")]
    drawn += itertools.chain.from_iterable(drawer.stop() for drawer in drawers)
    # A draft stays if its maker is killed or its folder is moved. Others would pile up.
    assert len(leftovers) <= 5, leftovers
    repeats = [made for made, count in collections.Counter(drawn).items() if count > 1]
    assert not repeats, f"{len(repeats)} of {len(drawn)} IDs were repeated: {repeats[:9]}"
    for leftover in [*Path("/var/tmp").iterdir(), *home.iterdir()]:
        is_folder = leftover.is_dir() and not leftover.is_symlink()
        shutil.rmtree(leftover) if is_folder else leftover.unlink()
    return len(drawn)


def main(first_seed, seconds):
    logging.basicConfig(level="ERROR")
    end, total = time.monotonic() + seconds, 0
    for seed in itertools.count(first_seed):
        print(f"seed {seed}", flush=True)
        with tempfile.TemporaryDirectory(dir=".") as attic:
            total += shake(random.Random(seed), Path(attic).absolute())
        if time.monotonic() > end:
            return print(f"{total} IDs")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
