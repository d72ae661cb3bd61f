"""Real processes under a wall clock that steps, stops or runs out."""

import random
import signal
import time

import pytest
from command import DEADLINE_S, clock, is_rising, now_ms, time_of

ENDLESS = 10**15
# Enough that no pause of a loaded machine closes a gap or widens it past the limit.
DRIFT = ["--max-drift-ms", 3_600_000]


class Drawing:
    """A running `new`, whose clock can be set. A full pipe holds it between reads."""

    def __init__(self, rimeid, *flags):
        self.file = rimeid.folder / "clock"
        self.set_clock("+0")
        env = clock(None) | {"FAKETIME_TIMESTAMP_FILE": str(self.file), "FAKETIME_NO_CACHE": "1"}
        self.process = rimeid.start("new", "-n", ENDLESS, *flags, env=env)
        self.ids = []
        self.read()

    def set_clock(self, setting):
        draft = self.file.with_suffix(".new")
        draft.write_text(f"{setting}\n")
        draft.replace(self.file)

    def read(self):
        """Takes more than a pipe and a chunk hold, so some were drawn after the call began."""
        self.ids += [int(line) for line in self.process.stdout.readlines(300_000)]

    def read_to_failure(self):
        for _ in range(100):
            self.read()
        assert self.process.wait(DEADLINE_S) == 1
        return self.process.stderr.read().decode()


@pytest.mark.parametrize("behind", ["-2", "-600"])
def test_a_restart_after_kill_9_with_the_clock_back_goes_on_above(rimeid, behind):
    killed = rimeid.start("new", "-n", ENDLESS)
    earlier = killed.stdout.readlines(500_000)
    killed.kill()
    earlier += killed.stdout.readlines()
    later = rimeid("new", "-n", 20_000, *DRIFT, env=clock(behind)).ids
    assert is_rising([*map(int, earlier), *later])


@pytest.mark.parametrize(("policy", "reach_s"), [("continue", 2), ("wait", 0.05)])
def test_ids_rise_under_a_clock_that_jitters(rimeid, policy, reach_s):
    drawing, chance = Drawing(rimeid, "--on-clock-back", policy), random.Random(5)
    for _ in range(15):
        drawing.set_clock(f"{chance.uniform(-reach_s, reach_s):+.3f}")
        drawing.read()
    assert drawing.process.poll() is None
    assert is_rising(drawing.ids)


def test_wait_gives_only_true_times(rimeid):
    (ahead,) = rimeid("new", env=clock("+0.5")).ids
    (waited,) = rimeid("new", "--on-clock-back=wait").ids
    assert waited > ahead
    assert time_of(waited) <= now_ms()


def test_a_refusal_leaves_the_state_as_it_was(rimeid):
    (first,) = rimeid("new").ids
    state = rimeid.state_file.read_bytes()
    refused = rimeid("new", "--on-clock-back=error", *DRIFT, env=clock("-600"))
    refused.assert_fails(1, "CLOCK_REGRESSION")
    assert rimeid.state_file.read_bytes() == state
    assert rimeid("new", *DRIFT, env=clock("-600")).ids == [first + 1]


@pytest.mark.parametrize("policy", ["continue", "wait", "error"])
def test_a_step_of_8_hours_back_ends_a_run(rimeid, policy):
    drawing = Drawing(rimeid, "--on-clock-back", policy)
    drawing.set_clock("-8h")
    assert "CLOCK_REGRESSION" in drawing.read_to_failure()
    assert is_rising(drawing.ids)


def test_a_process_that_is_held_sees_no_false_regression(rimeid):
    with open("/dev/null", "wb") as sink:
        held = rimeid.start("new", "-n", ENDLESS, "--on-clock-back=error", stdout=sink)
    for _ in range(30):
        held.send_signal(signal.SIGSTOP)
        assert len(rimeid("new", "-n", 10_000, "--on-clock-back=error").ids) == 10_000
        held.send_signal(signal.SIGCONT)
        time.sleep(0.003)
    assert held.poll() is None, held.stderr.read()


def test_a_clock_at_zero_is_never_an_anchor(rimeid):
    rimeid("new", "--layout=mastodon", env=clock("1970-01-01 00:00:00")).assert_fails(
        1, "CLOCK_REGRESSION"
    )
    before = now_ms()
    assert rimeid("new", "--layout=mastodon", "--json").record["timestamp_ms"] >= before


def test_a_clock_that_stands_still_ends_with_an_error(rimeid):
    result = rimeid("new", "-n", 100_000, env=clock("2026-01-01 00:00:00"))
    assert result.status == 1
    assert "SEQUENCE_EXHAUSTED" in result.stderr
    assert is_rising(result.stdout.split())


def test_the_last_tick_works_and_the_next_does_not(rimeid):
    # The default layout's last tick is 2093-09-06T15:47:35.551Z.
    assert rimeid("new", env=clock("@2093-09-05 00:00:00")).status == 0
    (last,) = rimeid("new", env=clock("2093-09-06 15:47:35.5515")).ids
    assert last >> 22 == 2**41 - 1
    rimeid("new", env=clock("2093-09-06 15:47:35.5525")).assert_fails(1, "TIME_EXHAUSTED")


@pytest.mark.in_packages
def test_the_last_year_has_a_warning(rimeid):
    assert rimeid("new", env=clock("@2092-08-01 00:00:00")).stderr == ""
    result = rimeid("new", env=clock("@2092-10-01 00:00:00"))
    assert len(result.ids) == 1
    assert "warning" in result.stderr and "2093-09-06" in result.stderr


def test_a_clock_before_the_epoch_gives_no_id(rimeid):
    rimeid("new", env=clock("2023-12-31 23:59:59.999")).assert_fails(1, "CLOCK_REGRESSION")


def test_the_time_zone_changes_nothing(rimeid):
    before = now_ms()
    assert before <= time_of(rimeid("new", env={"TZ": "XXX-14"}).ids[0]) <= now_ms()
