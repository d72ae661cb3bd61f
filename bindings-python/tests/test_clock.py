"""Faults of the system clock, made by faketime in real processes."""

import collections
import contextlib
import io
import logging
import logging.handlers
import os
import random
import time
from datetime import date, datetime, timedelta, timezone

import pytest
import rimeid
from support import fork, is_rising, isolated, moment, now_ms, set_clock, stop_clock_at

START_MS = 1_750_000_001_000
POLICIES = ["continue", "wait", "error"]


def stopped_generator(unix_ms=START_MS, **options):
    """A generator that is past its fresh start, with the clock standing at `unix_ms`."""
    stop_clock_at(unix_ms - 100)
    generator = rimeid.Generator(**{"spread": False} | options)
    stop_clock_at(unix_ms)
    return generator


def collect_warnings():
    handler = logging.handlers.BufferingHandler(1000)
    logging.getLogger("rimeid").addHandler(handler)
    return handler.buffer


@pytest.mark.parametrize("policy", POLICIES)
@isolated(clock="+0")
def test_a_step_back_never_resets_the_sequence(policy):
    generator, drawn = stopped_generator(on_clock_back=policy), []
    for offset in (0, 0, -1, 0, 1):
        stop_clock_at(START_MS + offset)
        try:
            parts = generator.parse(generator.next_id())
            drawn.append((parts.timestamp_ms - START_MS, parts.sequence))
        except rimeid.ClockRegressionError as error:
            assert offset == -1
            assert error.retryable
            assert error.retry_after_ms >= 1
    in_first_tick = 4 if policy == "continue" else 3
    assert drawn == [*((0, sequence) for sequence in range(in_first_tick)), (1, 0)]
    assert generator.status().clock_regressions == 1


@pytest.mark.parametrize("policy", POLICIES)
@isolated(clock="+0")
def test_ids_rise_through_a_replayed_second_and_jitter(policy):
    generator, chance, ids = stopped_generator(on_clock_back=policy), random.Random(5), []
    second = range(0, 1000, 50)
    jitter = [1000 + step + chance.randint(-5, 5) for step in range(60)]
    for offset in [*second, *second, *jitter]:
        stop_clock_at(START_MS + offset)
        with contextlib.suppress(rimeid.ClockRegressionError):
            ids += [generator.try_next_id(), generator.try_next_id()]
    assert is_rising(ids)
    assert len(ids) == 200 if policy == "continue" else 40 < len(ids) < 200


@isolated(clock="+0")
def test_waiting_ends_when_the_clock_has_caught_up():
    generator = rimeid.Generator(on_clock_back="wait")
    first = generator.next_id()
    set_clock("-0.2")
    second = generator.next_id()
    assert second > first
    assert generator.parse(second).timestamp_ms <= now_ms()


@pytest.mark.parametrize("policy", POLICIES)
@isolated(clock="+0")
def test_eight_hours_back_is_an_error_and_no_wait(policy):
    generator = rimeid.Generator(on_clock_back=policy)
    first = generator.next_id()
    set_clock("-8h")
    for draw in (generator.next_id, generator.try_next_id, lambda: generator.next_ids(1000)):
        with pytest.raises(rimeid.ClockRegressionError):
            draw()
    status = generator.status()
    assert (status.healthy, status.errors, status.last_id) == (False, 3, first)
    assert status.clock_gap_ms > 7 * 3_600_000
    set_clock("+0")
    assert generator.next_id() > first


@isolated(clock="+0")
def test_a_reading_far_ahead_names_the_state_and_the_repair(state_dir):
    set_clock("+50d")
    rimeid.next_id()
    set_clock("+0")
    for draw in (rimeid.next_id, rimeid.Generator().next_id):
        with pytest.raises(rimeid.ClockRegressionError, match="rimeid doctor") as caught:
            draw()
        assert str(state_dir) in str(caught.value)


@isolated(clock="1970-01-01 00:00:00")
def test_a_clock_at_zero_is_an_error_and_no_anchor():
    generator = rimeid.Generator(layout="mastodon")
    for draw in (generator.next_id, rimeid.uuid7, rimeid.TextGenerator().next_id):
        with pytest.raises(rimeid.ClockRegressionError):
            draw()
    set_clock("+0")
    before = now_ms()
    assert before <= generator.parse(generator.next_id()).timestamp_ms <= now_ms()


@isolated(clock="+0")
def test_a_clock_that_stands_still_ends_in_an_error():
    generator = stopped_generator()
    assert is_rising(generator.next_ids(4096))
    for draw in (generator.try_next_id, generator.next_id):
        with pytest.raises(rimeid.SequenceExhaustedError) as caught:
            draw()
        assert (caught.value.retryable, caught.value.retry_after_ms) == (True, 1)
    assert generator.status().full_ticks == 1


@isolated(clock="+0")
def test_both_ends_of_a_layout_are_errors():
    layout, warnings = rimeid.Layout(), collect_warnings()
    generator = stopped_generator(layout.ends_at_ms - 1)
    assert generator.next_id() >> 22 == 2**41 - 1
    assert ["within a year" in record.getMessage() for record in warnings] == [True]
    stop_clock_at(layout.ends_at_ms)
    with pytest.raises(rimeid.TimeExhaustedError):
        generator.next_id()
    with pytest.raises(rimeid.TimeExhaustedError):
        rimeid.Generator(node=1)

    generator = stopped_generator(node=2)
    stop_clock_at(layout.epoch_ms - 1)
    with pytest.raises(rimeid.ClockRegressionError, match="epoch"):
        generator.next_id()


@isolated(clock="+0")
def test_uuids_and_text_ids_rise_while_the_clock_is_behind():
    text = rimeid.TextGenerator()
    before = rimeid.uuid7(), text.next_id()
    set_clock("-4")
    assert rimeid.uuid7() > before[0]
    assert text.next_id() > before[1]


@isolated(clock="+0")
def test_a_monotonic_hybrid_generator_ignores_a_step():
    generator = rimeid.HybridGenerator(monotonic=True, on_clock_back="error")
    first = generator.parse(generator.next_id())
    set_clock("-8h")
    assert generator.parse(generator.next_id()).timestamp_ms > first.timestamp_ms


@isolated(clock="+0")
def test_spread_fills_shards_evenly():
    plain, spread = stopped_generator(node=1), stopped_generator(node=2, spread=True)
    ids = []
    for step in range(640):
        stop_clock_at(START_MS + 10 * step)
        assert plain.next_id() % 16 == 0
        ids.append(spread.next_id())
    for sample in (ids, ids[::2]):
        counts, even = collections.Counter(id % 16 for id in sample), len(sample) / 16
        # Chance passes this value of chi-squared once in a thousand times.
        assert sum((counts[shard] - even) ** 2 / even for shard in range(16)) < 37.7


@pytest.mark.parametrize(
    ("epoch", "hint"),
    [
        (1_577_836_800, "seconds"),
        (1_577_836_800_000_000, "microseconds"),
        (datetime(2100, 1, 1, tzinfo=timezone.utc), "future"),
        (datetime(2020, 1, 1), "zone"),
        (date(2020, 1, 1), "zone"),
        ("2020-01-01T00:00:00", "zone"),
        (1_577_836_800_000.0, "whole"),
    ],
)
def test_a_mistaken_epoch_is_refused_with_a_hint(epoch, hint):
    with pytest.raises(rimeid.InvalidConfigError, match=hint):
        rimeid.Generator(epoch_ms=epoch)


@isolated()
def test_the_local_zone_changes_nothing():
    in_india = datetime(2020, 1, 1, 5, 30, tzinfo=timezone(timedelta(hours=5, minutes=30)))
    for zone in ("UTC", "EST5EDT", "NPT-5:45"):
        os.environ["TZ"] = zone
        time.tzset()
        assert rimeid.Layout(epoch_ms=in_india).epoch_ms == 1_577_836_800_000
        timestamp = rimeid.Layout(epoch_ms=0).parse(1000 << 22).timestamp
        assert (timestamp, timestamp.tzinfo) == (moment(1000), timezone.utc)


@pytest.mark.parametrize("kind", ["uuid7", "ulid", "typeid", "text"])
@isolated(clock="+0")
def test_ids_return_to_a_clock_that_was_far_ahead(kind):
    draw, parse = {
        "uuid7": (rimeid.uuid7, rimeid.parse_uuid),
        "ulid": (rimeid.ulid, rimeid.parse_ulid),
        "typeid": (lambda: rimeid.typeid("user"), rimeid.parse_typeid),
        "text": (rimeid.TextGenerator().next_id, rimeid.parse_text),
    }[kind]
    log = io.StringIO()
    logging.basicConfig(stream=log)
    set_clock("+3")
    ahead = draw()
    set_clock("+0")
    assert draw() > ahead and log.getvalue() == ""
    set_clock("+1y")
    draw()
    set_clock("+0")
    before_ms, drawn = now_ms(), [fork(draw)(), draw(), draw()]
    assert all(before_ms <= parse(made).timestamp_ms <= now_ms() for made in drawn)
    assert drawn[1] < drawn[2] and log.getvalue().count("return to the clock") == 1


@isolated(clock="+0")
def test_a_monotonic_clock_that_fell_behind_is_named():
    older = rimeid.HybridGenerator(node=1, monotonic=True)
    # After a suspend, the wall clock has moved on and the monotonic one has not.
    set_clock("+60")
    rimeid.HybridGenerator(node=1).next_id()
    with pytest.raises(rimeid.ClockRegressionError, match=r"monotonic.*restart the process"):
        older.next_id()
