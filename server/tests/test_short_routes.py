"""The routes for clients of alexnthnz/unique-id-generator."""

import re
import time

import pytest
from harness import wait_for

GO_DURATION = re.compile(r"\d+ns|\d+(\.\d*[1-9])?(µs|ms)|(\d+h)?(\d+m)?\d+(\.\d*[1-9])?s")
EPOCH = 1577836800000


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_id(server, method):
    body = server.request(method, "/id").json
    number = int(body["id"])
    assert body.pop("generated_at").endswith("Z")
    ticks, sequence = number >> 22, number & 4095
    assert body == {
        "id": str(number),
        "timestamp": ticks,
        "node_id": 35,
        "sequence": sequence,
        "components": {
            "ID": number,
            "Timestamp": ticks,
            "NodeID": 35,
            "Sequence": sequence,
            "Reserved": 0,
        },
    }


@pytest.mark.parametrize(("query", "count"), [("", 10), ("?count=", 10), ("?count=3", 3)])
def test_batch(server, query, count):
    body = server.post(f"/batch{query}").json
    assert set(body) == {"ids", "count", "generated_at", "generation_duration"}
    assert body["count"] == len(set(body["ids"])) == count
    assert all(isinstance(each, str) for each in body["ids"])
    assert GO_DURATION.fullmatch(body["generation_duration"])


def test_parse_counts_from_the_epoch(start):
    number = 86_400_000 << 22 | 5 << 12 | 9
    assert start("--custom-epoch", EPOCH).get(f"/parse?id={number}").json == {
        "id": str(number),
        "timestamp": 86_400_000,
        "actual_time": "2020-01-02T00:00:00.000Z",
        "node_id": 5,
        "sequence": 9,
        "reserved": 0,
        "components": {
            "ID": number,
            "Timestamp": 86_400_000,
            "NodeID": 5,
            "Sequence": 9,
            "Reserved": 0,
        },
    }


def test_health(server):
    before = time.time_ns()
    body = server.get("/health").json
    assert before <= body.pop("timestamp") <= time.time_ns()
    assert GO_DURATION.fullmatch(body.pop("uptime"))
    assert GO_DURATION.fullmatch(body.pop("latency"))
    assert body == {"status": "healthy", "healthy": True, "node_id": 35}


def test_stats(start):
    server = start("--node-id", 4)
    server.ids(10_000)
    wait_for(lambda: server.get("/stats").json["peak_ids_per_second"] > 0)
    body = server.get("/stats").json
    assert GO_DURATION.fullmatch(body.pop("uptime"))
    assert re.fullmatch(r"[\d.]+m?s", body.pop("average_latency"))
    assert body.pop("peak_ids_per_second") <= 10_000
    assert body.pop("sequence_exhausted") == server.health()["sequence_overflows"]
    assert body == {
        "node_id": 4,
        "total_generated": 10_000,
        "total_errors": 0,
        "clock_backward_count": 0,
    }


def test_errors_have_their_own_shape(server):
    assert server.get("/batch?count=0").json == {
        "error": "Bad Request",
        "code": 400,
        "message": "count must be from 1 to 10000, not 0",
    }
    assert server.request("PUT", "/id").json["error"] == "Method Not Allowed"
    assert server.get("/id", key=None).json["code"] == 401
