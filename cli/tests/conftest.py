import pytest

pytest.register_assert_rewrite("command")

from command import Command  # noqa: E402


@pytest.fixture
def rimeid(tmp_path):
    command = Command(tmp_path)
    yield command
    command.stop_all()
