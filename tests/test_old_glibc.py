"""The binaries of `make dist` run on glibc 2.17, whatever this machine has."""

import re
import shutil
import subprocess

import pytest

from tests.programs import ROOT


def newest_glibc(path):
    versions = subprocess.check_output(["readelf", "--version-info", path], text=True)
    return max(map(int, re.findall(r"GLIBC_2\.(\d+)", versions)))


@pytest.mark.parametrize("name", ["bin/rimeid", "bin/rimeid-server", "c/lib/librimeid.so"])
def test_a_binary(name):
    assert newest_glibc(ROOT / "dist" / name) <= 17


@pytest.mark.parametrize(
    ("pattern", "kind"),
    [
        ("python/*manylinux_2_17*.whl", "zip"),
        ("npm/*.tgz", "gztar"),
        ("java/rimeid-*[0-9].jar", "zip"),
    ],
)
def test_the_library_in_a_package(pattern, kind, tmp_path):
    (package,) = (ROOT / "dist").glob(pattern)
    shutil.unpack_archive(package, tmp_path, kind)
    (library,) = [*tmp_path.rglob("*.so"), *tmp_path.rglob("*.node")]
    assert newest_glibc(library) <= 17
