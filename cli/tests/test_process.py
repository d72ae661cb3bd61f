"""What an interpreter could change about the command that it hosts."""

import json
import os
import signal

import pytest
from command import DEADLINE_S, FOREGROUND, Command, is_rising

pytestmark = pytest.mark.in_packages


@pytest.mark.parametrize(
    ("call", "status"),
    [
        ("--help", 0),
        ("--version", 0),
        ("new -h", 0),
        ("", 2),
        ("new --machine-id 3", 2),
        ("new --node 5000", 2),
        ("inspect nonsense", 1),
        ("completions bash", 0),
    ],
)
def test_it_says_what_the_binary_says(rimeid, call, status):
    result = rimeid(*call.split())
    binary = Command(rimeid.folder)(*call.split())
    assert (result.status, result.stdout, result.stderr) == (status, binary.stdout, binary.stderr)


def test_help_has_its_name(rimeid):
    assert "Usage: rimeid new" in rimeid("new", "--help").stdout


def test_it_reads_standard_input(rimeid):
    made = rimeid("new", "-n", 5000)
    assert [int(it["id"]) for it in rimeid("inspect", stdin=made.stdout).records] == made.ids


def test_an_argument_keeps_bytes_that_are_not_utf_8(rimeid):
    for name, node in [(b"\xff.json", 7), ("\ufffd.json".encode(), 8)]:
        (rimeid.folder / os.fsdecode(name)).write_text(json.dumps({"node": node}))
    assert rimeid("new", "--json", "--config", b"\xff.json").record["node"] == 7
    rimeid("new", "--state-dir", b"\xff").assert_fails(2, "UTF-8")
    rimeid("inspect", "").assert_fails(1)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_it_while_a_pipe_is_full(rimeid, ending):
    process = rimeid.start("new", "-n", 10**15, under=FOREGROUND)
    assert process.stdout.readline()
    process.send_signal(ending)
    assert (process.wait(DEADLINE_S), process.stderr.read()) == (-ending, b"")


def test_closed_streams_leave_the_state_file_whole(rimeid):
    (first,) = rimeid("new").ids
    size = rimeid.state_file.stat().st_size
    for closing in [">&-", "<&- >&- 2>&-"]:
        assert rimeid("new", "-n", 5000, under=["sh", "-c", f'"$@" {closing}', "sh"]).status == 0
    assert rimeid.state_file.stat().st_size == size
    assert is_rising([first, *rimeid("new").ids])
