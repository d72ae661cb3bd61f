"""Processes that begin as copies of a holder: forks and restored snapshots."""

import json
import subprocess
import sys
import textwrap

PRELUDE = """
import ctypes, json, os, sys, time, rimeid

def build(**more):
    _, url, namespace = sys.argv
    return rimeid.Generator(coordinator=url, namespace=namespace, fresh_store=True, **more)

def say(*values):
    os.write(1, json.dumps(values).encode() + b"\\n")

def node_of_next(generator):
    while True:
        try:
            return generator.parse(generator.next_id()).node
        except rimeid.LeaseLostError:
            time.sleep(0.05)
"""


def run(store, fleet, program):
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(program), store.url, fleet.namespace]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_a_child_that_exits_first_frees_its_own_node_and_not_its_parents(store, fleet):
    said = run(
        store,
        fleet,
        """
        ids = build(node_range="0-1", node=0, lease_ttl_ms=60_000)
        for draws in (False, True):
            ids.next_id()
            if os.fork() == 0:
                say("child", draws and node_of_next(ids))
                sys.exit()
            os.wait()
        other = build(node_range="0-1", lease_ttl_ms=59_000)
        say("parent", node_of_next(ids), other.node)
        """,
    )
    assert said == [["child", False], ["child", 1], ["parent", 0, 1]]


def test_a_child_that_outlives_its_parent_renews_its_own_node_only(store, fleet):
    said = run(
        store,
        fleet,
        """
        ids = build(node_range="0-1", node=0, lease_ttl_ms=3000)
        reader, writer = os.pipe()
        if os.fork():
            os.read(reader, 1)
            os._exit(0)
        first = node_of_next(ids)
        os.write(writer, b".")
        time.sleep(4)
        say(first, node_of_next(ids), build(node_range="0-0").node)
        """,
    )
    assert said == [[1, 1, 0]]


def test_a_snapshot_that_is_restored_twice_shares_nothing_once_it_is_told(store, fleet):
    # _Fork copies memory without running fork's handlers, as a snapshot does. The copies stand
    # for machines, so they share no folder.
    said = run(
        store,
        fleet,
        """
        ids = build(node=0, lease_ttl_ms=600_000, shared=False)
        rimeid.uuid4()
        for is_told in (False, False, True, True):
            if ctypes.PyDLL(None)._Fork() == 0:
                if is_told:
                    rimeid.after_restore()
                say(node_of_next(ids), str(rimeid.uuid4()))
                os._exit(0)
            os.wait()
        """,
    )
    nodes = [node for node, _ in said]
    assert nodes[:2] == [0, 0] and len(set(nodes)) == 3, "only those that were told drop the lease"
    assert len({made for _, made in said[1:]}) == 3
