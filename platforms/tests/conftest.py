"""Tries release/ on each of PLATFORMS, or on all. Each is run directly, or else in an emulator."""

import os
import shutil
from pathlib import Path

import pytest

from platforms import machines
from platforms.project import RELEASE, VERSION
from platforms.tests.support import PLATFORMS, User, install_npm, install_wheel
from tests.servers import Redis


def pytest_configure(config):
    config.addinivalue_line("markers", "on(choose): only for platforms of which that is true")


def pytest_generate_tests(metafunc):
    if "platform" in metafunc.fixturenames:
        choices = [marker.kwargs["choose"] for marker in metafunc.definition.iter_markers("on")]
        if "machine" in metafunc.fixturenames:
            choices.append(machines.can_run)
        # Those that don't apply are dropped below. Each test gets all, so that pytest groups them.
        cases = [
            pytest.param(it, id=it.name, marks=[] if all(c(it) for c in choices) else NOT_FOR_IT)
            for it in PLATFORMS
        ]
        metafunc.parametrize("platform", cases, indirect=True, scope="session")


NOT_FOR_IT = pytest.mark.skip(reason="not for this platform")


def pytest_collection_modifyitems(items):
    items[:] = [item for item in items if NOT_FOR_IT.mark not in item.own_markers]


@pytest.fixture(scope="session")
def platform(request):
    return request.param


@pytest.fixture(scope="session")
def machine(platform):
    with machines.machine_for(platform) as running:
        yield running


@pytest.fixture(scope="session")
def unpacked(platform, tmp_path_factory):
    """The archive of the C library and the commands."""
    folder, name = tmp_path_factory.mktemp("archive"), f"rimeid-{VERSION}-{platform.name}"
    (archive,) = (RELEASE / "archives").glob(f"{name}.*")
    shutil.unpack_archive(archive, folder)
    return folder / name


@pytest.fixture(scope="session")
def site_packages(platform, tmp_path_factory):
    return install_wheel(platform.wheel_tag.split("."), tmp_path_factory.mktemp("site-packages"))


@pytest.fixture(scope="session")
def npm_project(platform, tmp_path_factory):
    return install_npm(platform, tmp_path_factory.mktemp("npm-project"))


@pytest.fixture
def user(machine, unpacked, tmp_path):
    variables = {name: text for name, text in os.environ.items() if "RIMEID_" not in name}
    variables["RIMEID_STATE_DIR"] = machine.path(tmp_path / "état of mine")
    with User(machine, unpacked, Path(tmp_path), variables | machine.variables) as someone:
        yield someone


@pytest.fixture
def redis(user):
    """The user's programs lease their nodes from it, for longer than any test runs."""
    with Redis() as server:
        user.variables |= {
            "RIMEID_COORDINATOR": server.url,
            "RIMEID_FRESH_STORE": "true",
            "RIMEID_LEASE_TTL_MS": "300000",
        }
        yield server
