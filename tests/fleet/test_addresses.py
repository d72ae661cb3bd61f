"""Other ways to name a Redis, and what is said of a Redis or etcd that can't be used."""

import json

import pytest

from tests.servers import HOST, Etcd, Redis, free_port


def test_a_socket_and_valkey_reach_the_same_fleet(fleet):
    with Redis("--unixsocket", "redis.sock") as redis:
        assert redis.ask("acl", "setuser", "app", "on", "nopass", "~*", "+@all") == "OK"
        urls = [f"unix://{redis.folder}/redis.sock?db=2", f"valkey://app:@{redis.address}/2"]
        assert [fleet.start(url, fresh_store=True, node=0).node == 0 for url in urls] == [
            True,
            False,
        ]
        assert "socket's path" in fleet.refusal(f"unix://{redis.folder}/other.sock")["message"]


@pytest.mark.parametrize(
    ("flags", "url", "reason", "advice"),
    [
        (["--replicaof", HOST, free_port()], "redis://{}", "role", "its master's address"),
        (["--maxmemory", 1], "redis://{}", "OOM", "raise its maxmemory"),
        (["--min-replicas-to-write", 1], "redis://{}", "NOREPLICAS", "as many replicas"),
        ([], "redis://{}/99", "out of range", "has this database"),
        ([], "redis://:secret@{}", "without any password", "user and password"),
        ([], "redis+sentinel://{}/main", "unknown command", "the Sentinels' addresses"),
    ],
)
def test_redis_is_quoted_with_advice_that_fits(fleet, flags, url, reason, advice):
    with Redis(*flags) as redis:
        message = fleet.refusal(url.format(redis.address))["message"]
    assert reason in message
    assert advice in message


class EtcdWithoutGateway(Etcd):
    def command(self):
        settings = dict(flag.removeprefix("--").split("=", 1) for flag in super().command()[1:])
        (self.folder / "etcd.yml").write_text(json.dumps(settings | {"enable-grpc-gateway": False}))
        return ["etcd", "--config-file=etcd.yml"]


def test_etcd_without_its_gateway_says_how_to_turn_it_on(fleet):
    with EtcdWithoutGateway() as etcd:
        message = fleet.refusal(etcd.url)["message"]
        assert "404 page not found" in message
        assert "enable-grpc-gateway: true" in message
        assert "check its port" in fleet.refusal(f"redis://{etcd.address}")["message"]
