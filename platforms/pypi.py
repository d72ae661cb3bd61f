"""The wheels and the source distribution.

maturin writes the metadata. It is not asked to build the wheels, since it would compile every
dependency a second time for each platform.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from .project import RELEASE, ROOT, VERSION, output_of, run
from .table import Platform
from .toolchain import BIN

FOLDER = RELEASE / "pypi"
OLDEST_PYTHON = "cp310"


def write_source_distribution() -> None:
    run(BIN / "maturin", "sdist", "--out", FOLDER)


def write_wheel(platform: Platform, built: Path, notices: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        package = Path(scratch) / "rimeid"
        caches = shutil.ignore_patterns("__pycache__", "*.so", "*.pyd")
        shutil.copytree(ROOT / "bindings-python/python/rimeid", package, ignore=caches)
        extension = "_native.pyd" if platform.system == "win32" else "_native.abi3.so"
        shutil.copy(built / platform.shared_library("rimeid_python"), package / extension)
        if platform.libc == "musl":
            # musl answers to either name, but auditwheel knows it only by Alpine's.
            alpine = f"libc.musl-{platform.architecture}.so.1"
            run(BIN / "patchelf", "--replace-needed", "libc.so", alpine, package / extension)

        metadata = ["write-dist-info", "--metadata-directory", scratch]
        output_of(BIN / "maturin", "pep517", *metadata, "--interpreter", sys.executable)
        about = Path(scratch) / f"rimeid-{VERSION}.dist-info"
        shutil.copy(notices, about / "licenses")
        _set_tags(about / "WHEEL", platform)

        FOLDER.mkdir(parents=True, exist_ok=True)
        run(sys.executable, "-m", "wheel", "pack", "--dest-dir", FOLDER, scratch)


def _set_tags(path: Path, platform: Platform) -> None:
    lines = [line for line in path.read_text().splitlines() if line and not line.startswith("Tag:")]
    lines += [f"Tag: {OLDEST_PYTHON}-abi3-{tag}" for tag in platform.wheel_tag.split(".")]
    path.write_text("\n".join(lines) + "\n")
