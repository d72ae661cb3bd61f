"""The licence notices of all that is linked into a release's binaries."""

import html
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .cargo import PACKAGES
from .project import cargo_metadata, output_of
from .table import Platform
from .toolchain import ZIG_LIB, rust_sysroot

LICENCE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)
SYSTEM_DOCS = Path("/usr/share")
RULE = "=" * 80
INTRODUCTION = """\
rimeid's binaries contain the software below. Each binary contains only a part of it.
The source of each crate is on crates.io, under the name and version given here.
"""


def write(path: Path, platforms: list[Platform]) -> None:
    crates = _linked_crates(platforms)
    owners: dict[str, list[str]] = defaultdict(list)
    for crate in crates:
        for text in _texts_of(crate):
            owners[text.strip()].append(_title(crate))
    for name, text in _runtimes(platforms):
        owners[text.strip()].append(name)

    parts = [INTRODUCTION, *(f"{_title(crate)}: {crate['license']}" for crate in crates)]
    for text, names in owners.items():
        parts += ["", RULE, *dict.fromkeys(names), RULE, "", text]
    path.write_text("\n".join(parts) + "\n", encoding="utf-8")


def _title(crate: dict[str, Any]) -> str:
    return f"{crate['name']} {crate['version']}"


def _linked_crates(platforms: list[Platform]) -> list[dict[str, Any]]:
    tree = ["cargo", "tree", "--locked", "--edges=normal,no-proc-macro", "--prefix=none"]
    native = output_of(*tree, *PACKAGES, *(f"--target={it.rust_target}" for it in platforms))
    wasm = ["--package=rimeid-wasm", "--package=rimeid-wasm-kinds"]
    browser = output_of(*tree, *wasm, "--target=wasm32-unknown-unknown")
    linked = set(re.findall(r"^(\S+) v(\S+)", f"{native}\n{browser}", re.MULTILINE))
    others = (crate for crate in cargo_metadata()["packages"] if crate["source"])
    return [crate for crate in others if (crate["name"], crate["version"]) in linked]


def _texts_of(crate: dict[str, Any]) -> list[str]:
    files = sorted(Path(crate["manifest_path"]).parent.rglob("*"))
    named = (it for it in files if LICENCE_FILE.match(it.name) and it.suffix != ".rs")
    if texts := [_read(it) for it in named if it.is_file()]:
        return texts
    # Some crates leave their licence in their repository.
    authors = ", ".join(crate["authors"]) or f"the authors of {crate['name']}"
    texts = [f"Copyright {authors}. Licensed under {crate['license']}: see {crate['repository']}"]
    standard = SYSTEM_DOCS / "common-licenses" / crate["license"]
    return [*texts, _read(standard)] if standard.is_file() else texts


def _runtimes(platforms: list[Platform]) -> Iterator[tuple[str, str]]:
    page = _read(rust_sysroot() / "share/doc/rust/COPYRIGHT-library.html")
    text = html.unescape(re.sub(r"<[^>]+>", "", page))
    yield "The Rust standard library", re.sub(r"\n\s*\n", "\n\n", text)
    if any(platform.system == "linux" for platform in platforms):
        yield "LLVM's libunwind", _read(ZIG_LIB / "libunwind/LICENSE.TXT")
        yield "zig's runtime", _read(ZIG_LIB.with_name("LICENSE"))
    if any(platform.libc == "musl" for platform in platforms):
        yield "musl", _read(ZIG_LIB / "libc/musl/COPYRIGHT")
    if any(platform.system == "win32" for platform in platforms):
        # GCC's runtime library is linked too, under an exception that asks for no notice.
        yield "The MinGW-w64 runtime", _read(SYSTEM_DOCS / "doc/mingw-w64-common/copyright")


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")
