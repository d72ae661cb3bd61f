"""The recipes that carry IDs in JSON."""

import json
import subprocess
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pytest
import rimeid

from tests.servers import DEADLINE_S, Redis, eventually

RECIPES = Path(__file__).resolve().parents[1]
ID = 175928847299117063


@pytest.fixture
def redis():
    with Redis() as server:
        yield server


@pytest.fixture(params=["nestjs", "express", "fastify"])
def ask(request, env, redis):
    env |= {"RIMEID_COORDINATOR": redis.url, "RIMEID_FRESH_STORE": "true"}
    env |= {"RIMEID_LEASE_TTL_MS": "2000"}
    command = ["node", RECIPES / f"node/built/{request.param}.js"]
    with subprocess.Popen(command, env=env | {"PORT": "0"}, stdout=subprocess.PIPE) as process:
        try:
            url = process.stdout.readline().decode().strip()
            opener = build_opener(ProxyHandler({}))
            headers = {"Content-Type": "application/json"}
            yield lambda path, body=None: json.load(
                opener.open(Request(url + path, body, headers), timeout=DEADLINE_S)
            )
        finally:
            process.kill()


def test_a_server_makes_reads_and_refuses_ids(ask):
    first, second = (ask("/orders", b"{}")["id"] for _ in range(2))
    assert isinstance(first, str) and rimeid.parse(first).id < rimeid.parse(second).id
    assert ask(f"/orders/{ID}") == {"id": str(ID), "createdAt": "2025-04-30T11:18:25.796Z"}
    with pytest.raises(HTTPError) as refusal:
        ask("/orders/1.75929E+17")
    assert refusal.value.code == 400
    assert "already rounded" in json.load(refusal.value)["message"]


def test_an_outage_is_a_503_that_tells_the_public_nothing(ask, redis):
    def refusal():
        try:
            ask("/orders", b"{}")
        except HTTPError as error:
            return error

    redis.kill()
    error = eventually(refusal)
    assert (error.code, error.headers["Retry-After"]) == (503, "1")
    assert json.load(error) == {"message": "Try again"}
