"""Where the project is, and running commands in it."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
VERSION: str = json.loads((ROOT / "package.json").read_text(encoding="utf-8"))["version"]
RELEASE = ROOT / "release"
# Each platform's C libraries, from which the jar and the Go module are made.
NATIVES = ROOT / "build/natives"
# Generated tools and downloads, kept between clones.
TOOLS = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "rimeid"


def run(*command: str | Path, cwd: Path = ROOT, env: Mapping[str, str] | None = None) -> None:
    subprocess.run(command, cwd=cwd, env={**os.environ, **(env or {})}, check=True)


def output_of(*command: str | Path, cwd: Path = ROOT) -> str:
    done = subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, encoding="utf-8")
    return done.stdout.strip()


def emptied(folder: Path) -> Path:
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder


def kept(name: str, fill: Callable[[Path], None]) -> Path:
    """The folder of that name among the tools, which `fill` makes whole the first time."""
    folder = TOOLS / name
    if not folder.exists():
        TOOLS.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=TOOLS) as scratch:
            draft = emptied(Path(scratch) / name)
            fill(draft)
            draft.rename(folder)
    return folder


@cache
def cargo_metadata() -> dict[str, Any]:
    metadata: dict[str, Any] = json.loads(
        output_of("cargo", "metadata", "--locked", "--format-version=1")
    )
    return metadata
