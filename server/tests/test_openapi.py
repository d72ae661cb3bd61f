"""The OpenAPI spec, checked against the server by schemathesis."""

import subprocess
import sys

from harness import KEY


def test_the_spec_needs_no_key_and_lists_the_routes(server):
    paths = server.get("/api/v1/openapi.json", key=None).json["paths"]
    names = {"id", "ids", "ids/batch", "parse", "health", "metrics", "openapi.json"}
    assert set(paths) == {f"/api/v1/{name}" for name in names}


def test_schemathesis_finds_no_fault(server, tmp_path):
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/api/v1/openapi.json"]
    command += [
        "--header",
        f"Authorization: Bearer {KEY}",
        "--checks",
        "all",
        "--max-examples",
        "25",
    ]
    command += ["--generation-deterministic", "--suppress-health-check", "all", "--no-color"]
    # The spec can't say which IDs fit the layout, or that a key was used before. And the server
    # reads more than the spec asks for: a count in quotes, an ID with spaces round it.
    command += ["--exclude-checks", "positive_data_acceptance,negative_data_rejection"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Tested: 7" in done.stdout
