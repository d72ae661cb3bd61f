"""The command in a test's fleet, and what `rimeid doctor` says of a coordinator."""

import subprocess
import sys


def command(url, fleet, *words):
    flags = [f"--coordinator={url}", f"--namespace={fleet.namespace}"]
    call = [sys.executable, "-m", "rimeid", *words, f"--state-dir={fleet.state_dir}", *flags]
    return subprocess.run(call, capture_output=True, text=True, check=False)


def warnings_of(url, fleet):
    report = command(url, fleet, "doctor").stdout
    assert fleet.namespace in report, report
    return " ".join(report.split())
