"""The platforms that a release is for."""

import platform as python_platform
import sys
from dataclasses import dataclass
from typing import Literal

OLDEST_GLIBC = "2.17"
OLDEST_MACOS = "11.0"


@dataclass(frozen=True)
class Platform:
    """`system`, `cpu` and `libc` are npm's words."""

    system: Literal["linux", "darwin", "win32"]
    cpu: Literal["x64", "arm64"]
    libc: Literal["glibc", "musl"] | None = None

    @property
    def name(self) -> str:
        suffix = {"glibc": "-gnu", "musl": "-musl", None: ""}[self.libc]
        return f"{self.system}-{self.cpu}{suffix}"

    @property
    def architecture(self) -> str:
        return {"x64": "x86_64", "arm64": "aarch64"}[self.cpu]

    @property
    def rust_target(self) -> str:
        linux = "unknown-linux-musl" if self.libc == "musl" else "unknown-linux-gnu"
        rest = {"linux": linux, "darwin": "apple-darwin", "win32": "pc-windows-gnu"}[self.system]
        return f"{self.architecture}-{rest}"

    @property
    def wheel_tag(self) -> str:
        if self.system == "win32":
            return "win_amd64"
        if self.system == "darwin":
            cpu = {"x64": "x86_64", "arm64": "arm64"}[self.cpu]
            return f"macosx_{OLDEST_MACOS.replace('.', '_')}_{cpu}"
        if self.libc == "musl":
            return f"musllinux_1_2_{self.architecture}"
        # The second is the same under its older name, which is all that pip knew before 20.3.
        names = [f"manylinux_{OLDEST_GLIBC.replace('.', '_')}", "manylinux2014"]
        return ".".join(f"{name}_{self.architecture}" for name in sorted(names))

    def shared_library(self, stem: str) -> str:
        names = {"linux": f"lib{stem}.so", "darwin": f"lib{stem}.dylib", "win32": f"{stem}.dll"}
        return names[self.system]

    def command(self, stem: str) -> str:
        return f"{stem}.exe" if self.system == "win32" else stem


ALL = (
    Platform("linux", "x64", "glibc"),
    Platform("linux", "arm64", "glibc"),
    Platform("linux", "x64", "musl"),
    Platform("linux", "arm64", "musl"),
    Platform("darwin", "arm64"),
    Platform("darwin", "x64"),
    Platform("win32", "x64"),
)


def named(names: str) -> list[Platform]:
    """The platforms of a list such as "win32-x64, darwin-arm64", or all for an empty one."""
    wanted = names.lower().replace(",", " ").split()
    known = [platform.name for platform in ALL]
    for name in wanted:
        if name not in known:
            raise SystemExit(f"There is no platform {name!r}. Choose from: {' '.join(known)}")
    return [platform for platform in ALL if platform.name in wanted or not wanted]


def this_machine() -> Platform:
    cpu = "arm64" if python_platform.machine().lower() in ("arm64", "aarch64") else "x64"
    libc = "-gnu" if python_platform.libc_ver()[0] == "glibc" else "-musl"
    (platform,) = named(f"{sys.platform}-{cpu}{libc if sys.platform == 'linux' else ''}")
    return platform
