"""Prints every command and flag of the binary that is named, from its help."""

import re
import subprocess
import sys
from collections.abc import Iterator

SHARED_HEADING = "Generator options"


def describe(binary: str, path: list[str]) -> Iterator[str]:
    shown = subprocess.check_output([binary, *path, "-h"], text=True)
    sections = dict(re.findall(r"^(\w[^\n]*):\n((?: .*\n)+)", shown, re.MULTILINE))
    commands = re.findall(r"^  (\w+)", sections.pop("Commands", ""), re.MULTILINE)
    if path:
        del sections[SHARED_HEADING]
    yield " ".join(["rimeid", *path])
    for entry in re.split(r"^ {2,6}(?=[-<\[])", "".join(sections.values()), flags=re.MULTILINE)[1:]:
        notes = re.findall(r"\[(?:default|possible values):[^]]*]", " ".join(entry.split()))
        if "--help" not in entry:
            yield " ".join(["   ", re.split(r"  |\n", entry)[0], *notes])
    for command in commands:
        if command != "help":
            yield from describe(binary, [*path, command])


if __name__ == "__main__":
    print("\n".join(describe(sys.argv[1], [])))
