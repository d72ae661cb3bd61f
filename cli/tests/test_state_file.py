import pytest
from command import is_rising


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:100],
        lambda data: b"x" * len(data),
        lambda data: data[:8] + b"\x02" + data[9:],
    ],
    ids=["empty", "cut short", "foreign", "newer"],
)
def test_a_damaged_file_is_named_and_left_alone(rimeid, damage):
    assert rimeid("new").status == 0
    damaged = damage(rimeid.state_file.read_bytes())
    rimeid.state_file.write_bytes(damaged)
    rimeid("new").assert_fails(1, "STATE_UNAVAILABLE", str(rimeid.state_file))
    doctor = rimeid("doctor", "--repair", "--yes")
    assert doctor.status == 1 and "STATE_UNAVAILABLE" in doctor.stdout
    assert rimeid.state_file.read_bytes() == damaged


def test_a_file_deleted_in_use_is_replaced(rimeid):
    running = rimeid.start("new", "-n", 10**15)
    lines = running.stdout.readlines(300_000)
    rimeid.state_file.unlink()
    others = rimeid("new", "-n", 50_000).ids
    lines += running.stdout.readlines(2_000_000)
    running.kill()
    ids = [int(line) for line in lines]
    assert is_rising(ids)
    assert not set(ids) & set(others)
    assert b"warning" in running.stderr.read()


def test_a_folder_that_all_can_write_to_is_refused(rimeid):
    rimeid.state_dir.mkdir()
    rimeid.state_dir.chmod(0o777)
    rimeid("new").assert_fails(1, "STATE_UNAVAILABLE", "every user")
