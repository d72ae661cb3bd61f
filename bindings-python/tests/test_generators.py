"""The generators as Python objects."""

import array
import copy
import ctypes
import itertools
import pickle
import uuid
from datetime import timedelta

import numpy as np
import pytest
import rimeid
from support import is_rising, moment, now_ms

KEY = b"sixteen byte key"
each_kind = pytest.mark.parametrize("kind", [rimeid.Generator, rimeid.HybridGenerator])


@each_kind
def test_every_way_to_draw_gives_plain_ids_of_the_true_time(kind):
    generator, before = kind(node=7), now_ms()
    text = generator.next_id_string()
    ids = [generator.next_id(), generator.try_next_id(), next(generator), *generator.next_ids(3)]
    ids += [*itertools.islice(generator, 2), *generator.next_ids(5000)]
    assert (type(text), set(map(type, ids)), len({*ids, int(text)})) == (str, {int}, 5009)
    for parts in map(generator.parse, [text, *ids]):
        assert parts.node == generator.node == 7
        assert before <= parts.timestamp_ms <= now_ms()
    status = generator.status()
    assert (status.scope, status.node, status.healthy) == ("host", 7, True)
    assert (status.ids, status.last_id, status.lease_expires_at) == (5009, ids[-1], None)
    assert repr(status).startswith("Status(scope='host', node=7, healthy=True, ")
    assert f"{kind.__name__} node=7" in repr(generator)


@each_kind
def test_a_with_block_closes_the_generator_and_lets_errors_through(kind):
    with pytest.raises(ZeroDivisionError), kind() as generator:
        generator.next_id() / 0
    generator.close()
    batches = [lambda count=count: generator.next_ids(count) for count in (0, 1, 1000)]
    for draw in (generator.next_id, generator.try_next_id, generator.__next__, *batches):
        with pytest.raises(rimeid.ClosedError):
            draw()
    assert not generator.status().healthy


@pytest.mark.parametrize("kind", [rimeid.Generator, rimeid.HybridGenerator, rimeid.TextGenerator])
def test_a_count_is_a_whole_number_within_the_limit(kind):
    assert (kind().next_ids(0), len(kind().next_ids(np.int8(3)))) == ([], 3)
    for count in (-1, 10_000_001, 10**40, 1.0, True, None, [1]):
        with pytest.raises(rimeid.InvalidArgumentError, match="count"):
            kind().next_ids(count)


@pytest.mark.parametrize("node", [-1, 1024, 2**32 + 1, 2**200, 1.5, 1.0, float("nan"), True, [1]])
def test_a_bad_node_is_refused_and_never_cut_down(node):
    with pytest.raises(rimeid.InvalidConfigError, match="node"):
        rimeid.Generator(node=node)


def test_none_leaves_an_option_to_the_environment_and_zero_does_not(monkeypatch):
    monkeypatch.setenv("RIMEID_NODE", "5")
    assert (rimeid.Generator(node=None).node, rimeid.Generator(node=0).node) == (5, 0)
    with pytest.raises(rimeid.InvalidConfigError, match='"node"'):
        rimeid.Generator(machine_id=None)


def test_next_id_takes_its_arguments_like_any_function():
    generator, text = rimeid.Generator(), rimeid.TextGenerator()
    assert text.next_id(prefix="usr").startswith("usr_")
    assert len(text.next_id(None)) == len(text.next_id()) == 20
    assert generator.next_id() < pickle.loads(pickle.dumps(generator.next_id))()
    assert pickle.loads(pickle.dumps(rimeid.next_id)) is rimeid.next_id
    for wrong in (
        lambda: rimeid.next_id(1),
        lambda: rimeid.next_id(node=1),
        lambda: generator.next_id(1),
        lambda: text.next_id("a", "b"),
        lambda: text.next_id("a", prefix="b"),
        lambda: rimeid.Generator.next_id(text),
        lambda: rimeid.TextGenerator.next_id(generator),
    ):
        with pytest.raises(TypeError):
            wrong()
    for prefix in ("\ud800", 7, b"usr"):
        with pytest.raises(rimeid.InvalidArgumentError, match="prefix must be text"):
            text.next_id(prefix)


def test_a_copy_is_the_same_generator():
    for generator in (rimeid.Generator(shared=False), rimeid.HybridGenerator(), rimeid.Counter()):
        assert copy.copy(generator) is generator
        assert copy.deepcopy({"ids": generator})["ids"] is generator


def test_every_generator_and_a_fake_fit_the_protocol():
    class Fake:
        def next_id(self):
            return 1

    for kind in (rimeid.Generator, rimeid.HybridGenerator, rimeid.TextGenerator, rimeid.Counter):
        assert isinstance(kind(), rimeid.IdGenerator)
    assert isinstance(Fake(), rimeid.IdGenerator)
    assert not isinstance(rimeid.Layout(), rimeid.IdGenerator)


BUFFERS = {
    "uint64": lambda: np.zeros(70_000, np.uint64),
    "int64": lambda: np.zeros(10, np.int64),
    "matrix": lambda: np.zeros((30, 40), np.int64),
    "backwards": lambda: np.zeros(100, np.uint64)[::-1],
    "array": lambda: array.array("q", [0] * 100),
    "ctypes": lambda: (ctypes.c_uint64 * 100)(),
    "memoryview": lambda: memoryview(bytearray(801))[1:].cast("Q"),
    "empty": lambda: np.zeros((0, 3), np.uint64),
}


@pytest.mark.parametrize("kind", BUFFERS)
def test_fill_writes_rising_ids_all_over_a_buffer(kind):
    generator, buffer = rimeid.Generator(), BUFFERS[kind]()
    first = generator.next_id()
    generator.fill(buffer)
    ids = np.asarray(buffer).ravel().tolist()
    assert is_rising([first, *ids, generator.next_id()])
    assert generator.status().ids == len(ids) + 2


def test_fill_leaves_the_rest_of_a_table_alone():
    table = np.zeros((100, 2), np.int64)
    rimeid.Generator().fill(table[:, 1])
    assert is_rising([0, *table[:, 1]])
    assert not table[:, 0].any()


@pytest.mark.parametrize(
    "buffer",
    [
        np.zeros(4, np.float64),
        np.zeros(4, np.int32),
        np.zeros(4, np.dtype(np.uint64).newbyteorder()),
        np.zeros(4, "datetime64[ms]"),
        np.zeros(4, object),
        np.zeros((4, 4), np.int64).T,
        np.frombuffer(bytes(32), np.uint64),
        bytearray(32),
        [0, 0],
        None,
    ],
)
def test_fill_refuses_an_unfit_buffer_before_drawing(buffer):
    generator = rimeid.Generator()
    with pytest.raises(rimeid.InvalidArgumentError, match="64-bit integers"):
        generator.fill(buffer)
    assert generator.status().ids == 0


def test_fill_refuses_a_signed_buffer_that_would_turn_ids_negative():
    generator = rimeid.Generator(layout=rimeid.Layout(time_bits=41, node_bits=11, epoch_ms=0))
    unsigned = np.zeros(4, np.uint64)
    generator.fill(unsigned)
    assert unsigned.min() >= 2**63
    with pytest.raises(rimeid.InvalidArgumentError, match="unsigned"):
        generator.fill(np.zeros(4, np.int64))


def test_text_ids_rise_and_keep_the_true_time():
    generator, before = rimeid.TextGenerator(profile=rimeid.Profile("compact"), node="A1"), now_ms()
    ids = [generator.next_id("usr"), *generator.next_ids(5, "usr")]
    ids += generator.next_ids(50_000, prefix="usr")
    assert len(ids) == 50_006
    assert is_rising(ids)
    last = rimeid.parse_text(ids[-1])
    assert (last.prefix, last.profile, last.node) == ("usr", "compact", "A1")
    assert before <= last.timestamp_ms <= now_ms()
    assert rimeid.parse_text(next(iter(generator))).prefix is None
    assert repr(generator) == "<rimeid.TextGenerator profile='compact' node='A1'>"


def test_no_id_in_a_tight_loop_is_dated_before_its_call():
    text, snowflakes = rimeid.TextGenerator(), rimeid.Generator()
    drawn = [(now_ms(), text.next_id(), snowflakes.next_id()) for _ in range(20_000)]
    for before, text_id, id in drawn:
        assert before <= rimeid.parse_text(text_id).timestamp_ms
        assert before <= snowflakes.parse(id).timestamp_ms


def test_the_longest_text_id_is_written_whole():
    generator = rimeid.TextGenerator(profile="longest:128")
    assert rimeid.parse_text(generator.next_id("abcdefgh")).profile == "longest"


def test_a_pickled_text_generator_keeps_only_a_node_that_was_given():
    given = pickle.loads(pickle.dumps(rimeid.TextGenerator(profile="extended", node="Zz")))
    assert (given.profile, given.node) == ("extended", "Zz")
    assert b"node" not in pickle.dumps(rimeid.TextGenerator(node=None))


def test_a_masking_generator_hides_its_ids_and_its_key():
    generator = rimeid.HybridGenerator(node=3, mask_key=KEY)
    masked = generator.next_id()
    parts = generator.layout.parse(rimeid.Mask(KEY, generator.layout).unmask(masked))
    assert (parts.node, parts.timestamp) == (3, generator.parse(masked).timestamp)
    assert not generator.parse(masked).is_expired(timedelta(hours=1))
    assert "sixteen" not in repr([generator, generator.status(), rimeid.Mask(KEY)])


@pytest.mark.parametrize("key", ["too secret", b"too secret", 1234567890, ["too secret"], None])
def test_a_bad_key_is_refused_and_not_shown(key):
    with pytest.raises(rimeid.InvalidConfigError, match="key") as caught:
        rimeid.Mask(key)
    assert "too secret" not in str(caught.value)
    assert "1234567890" not in str(caught.value)


@pytest.mark.parametrize(("make", "version"), [(rimeid.uuid7, 7), (rimeid.uuid4, 4)])
def test_a_uuid_is_just_what_the_standard_library_would_build(make, version):
    made = make()
    built = uuid.UUID(str(made))
    assert (type(made), made.version, made.variant) == (uuid.UUID, version, uuid.RFC_4122)
    assert (made, hash(made), pickle.dumps(made)) == (built, hash(built), pickle.dumps(built))
    for slot in set(uuid.UUID.__slots__) - {"__weakref__"}:
        assert getattr(made, slot) == getattr(built, slot)
    with pytest.raises(TypeError, match="immutable"):
        made.int = 0


def test_uuid7_rises_and_keeps_the_true_time():
    before = now_ms()
    ids = [rimeid.uuid7() for _ in range(50_000)]
    assert is_rising(ids)
    assert moment(before) <= rimeid.parse_uuid(ids[-1]).timestamp <= moment(now_ms())
    assert rimeid.parse_uuid(rimeid.uuid4()).timestamp is None


def test_a_counter_is_an_iterator():
    assert list(itertools.islice(rimeid.Counter(start=5), 3)) == [5, 6, 7]
