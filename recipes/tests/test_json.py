"""The recipes that carry IDs in JSON."""

import json
import runpy
import subprocess
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pydantic
import pytest
import rimeid
from servers import DEADLINE_S

RECIPES = Path(__file__).resolve().parents[1]
ID = 175928847299117063
Order = runpy.run_path(str(RECIPES / "python/pydantic_orders.py"))["Order"]


@pytest.mark.parametrize("written", [f'"{ID}"', ID])
def test_pydantic_has_an_int_in_python_and_a_string_in_json(written):
    order = Order.model_validate_json(f'{{"id": {written}, "item": "tea"}}')
    assert order.id == order.model_dump()["id"] == ID
    assert json.loads(order.model_dump_json())["id"] == str(ID)


def test_pydantic_draws_an_id_for_each_order():
    assert Order(item="tea").id < Order(item="tea").id


@pytest.mark.parametrize("mode", ["validation", "serialization"])
def test_pydantics_schema_says_string(mode):
    assert Order.model_json_schema(mode=mode)["properties"]["id"]["type"] == "string"


@pytest.mark.parametrize("bad", [float(ID), "1.75929E+17", -1, 2**63, "tea", None, True, [1]])
def test_pydantic_refuses_what_is_no_id(bad):
    with pytest.raises(pydantic.ValidationError) as refusal:
        Order.model_validate_json(json.dumps({"id": bad, "item": "tea"}))
    assert [error["loc"] for error in refusal.value.errors()] == [("id",)]


@pytest.fixture
def nest(env):
    command = ["node", RECIPES / "node/built/nestjs.js"]
    with subprocess.Popen(command, env=env | {"PORT": "0"}, stdout=subprocess.PIPE) as process:
        try:
            url = process.stdout.readline().decode().strip()
            opener = build_opener(ProxyHandler({}))
            yield lambda path, body=None: json.load(opener.open(url + path, body, DEADLINE_S))
        finally:
            process.kill()


def test_nestjs_makes_reads_and_refuses_ids(nest):
    first, second = (nest("/orders", b"")["id"] for _ in range(2))
    assert isinstance(first, str) and rimeid.parse(first).id < rimeid.parse(second).id
    assert nest(f"/orders/{ID}") == {"id": str(ID), "createdAt": "2025-04-30T11:18:25.796Z"}
    with pytest.raises(HTTPError) as refusal:
        nest("/orders/1.75929E+17")
    assert refusal.value.code == 400
    assert "already rounded" in json.load(refusal.value)["message"]
