import pytest

from tests.fleet.fleet import Fleet
from tests.servers import Etcd, Redis


@pytest.fixture(scope="module", params=[Redis, Etcd])
def store(request):
    with request.param() as server:
        yield server


@pytest.fixture
def fleet(tmp_path):
    """Every test ends with the check that no two of its holders shared a tick of a node."""
    holders = Fleet(tmp_path)
    yield holders
    holders.stop()
    holders.assert_no_overlap()
