"""The `rimeid` command, which is compiled into the package."""

import os
import signal
import sys
from typing import NoReturn

from ._native import _run_command

_STANDARD_ERROR = 2


def _main() -> NoReturn:
    # Python's handler only leaves a note, which nothing reads while the command runs.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _fill_closed_streams()
    sys.exit(_run_command(sys.argv[1:]))


def _fill_closed_streams() -> None:
    """Or a state file could be opened in the place of one, and be written over with output."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= _STANDARD_ERROR:
        pass
    os.close(descriptor)


if __name__ == "__main__":
    _main()
