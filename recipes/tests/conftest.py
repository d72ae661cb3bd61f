import itertools
import os

import pytest
from servers import Database, MariaDB, PostgreSQL

NAMES = (f"shop_{number}" for number in itertools.count())


@pytest.fixture(scope="session")
def postgresql():
    with PostgreSQL().running() as server:
        yield server


@pytest.fixture(scope="session")
def mariadb():
    with MariaDB().running() as server:
        yield server


@pytest.fixture(params=["postgresql", "mariadb"])
def database(request):
    database = Database(request.getfixturevalue(request.param), next(NAMES))
    yield database
    database.connection.close()


@pytest.fixture
def env(tmp_path):
    """The environment of a recipe's process, with none of the user's rimeid settings."""
    others = {name: text for name, text in os.environ.items() if not name.startswith("RIMEID_")}
    return others | {"RIMEID_STATE_DIR": str(tmp_path / "state")}
