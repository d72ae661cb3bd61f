"""Running a platform's programs: directly on that platform, and from Linux in an emulator."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from . import runtimes
from .project import run
from .table import Platform, this_machine
from .toolchain import c_compiler


@dataclass(frozen=True)
class Machine:
    platform: Platform
    emulator: list[str] = field(default_factory=list)
    variables: dict[str, str] = field(default_factory=dict)
    # Starts a program for musl that is not static, where the processor needs no emulator.
    musl_loader: Path | None = None

    @property
    def is_emulated(self) -> bool:
        return self.platform != this_machine()

    def command(self, program: Path) -> list[str]:
        if self.musl_loader and b"/lib/ld-musl-" in program.read_bytes():
            return [str(self.musl_loader), str(program)]
        return [*self.emulator, str(program)]

    def path(self, path: Path) -> str:
        """As the platform's programs name it."""
        if self.is_emulated and self.platform.system == "win32":
            return "Z:" + str(path).replace("/", "\\")
        return str(path)

    def runtime(self, name: str) -> Path:
        """The platform's `node`, `python` or `java`."""
        if self.is_emulated:
            emulated = {"node": runtimes.node, "python": runtimes.python, "java": runtimes.java}
            return emulated[name](self.platform)
        return Path(sys.executable if name == "python" else shutil.which(name) or name)


def can_run(platform: Platform) -> bool:
    here = this_machine()
    return platform == here or (here.name == "linux-x64-gnu" and platform.system != "darwin")


@contextmanager
def machine_for(platform: Platform) -> Iterator[Machine]:
    if not can_run(platform):
        raise SystemExit(f"Programs for {platform.name} can't be run on this machine")
    if platform == this_machine():
        yield Machine(platform)
    elif platform.system == "win32":
        with _wine(platform) as variables:
            yield Machine(platform, ["wine"], variables)
    elif platform.cpu == "arm64":
        yield Machine(platform, ["qemu-aarch64", "-L", str(runtimes.linux_root(platform))])
    else:
        loader = runtimes.linux_root(platform) / "usr/lib/ld-musl-x86_64.so.1"
        yield Machine(platform, musl_loader=loader)


@contextmanager
def _wine(platform: Platform) -> Iterator[dict[str, str]]:
    """A Windows of its own, which is shut down and deleted afterwards."""
    with tempfile.TemporaryDirectory(prefix="rimeid-wine-") as prefix:
        # The overrides keep Wine from offering to download .NET and a browser.
        variables = {
            "WINEPREFIX": prefix,
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml=",
        }
        quietly = subprocess.DEVNULL
        try:
            # It would otherwise stop between programs, and take seconds to start again.
            run("wineserver", "--persistent", env=variables)
            subprocess.run(
                ["wine", "winecfg", "-v", "win10"],
                env=os.environ | variables,
                stdin=quietly,
                stdout=quietly,
                stderr=quietly,
                check=True,
            )
            randomness = Path(prefix, "drive_c/windows/system32/bcryptprimitives.dll")
            if not randomness.exists():
                source = Path(__file__).with_name("wine_randomness.c")
                run(c_compiler(platform), "-shared", source, "-lbcrypt", "-o", randomness)
            yield variables
        finally:
            for flag in ("--kill", "--wait"):
                subprocess.run(["wineserver", flag], env=os.environ | variables, check=False)
