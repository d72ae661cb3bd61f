"""TLS, users and passwords, with no more rights than the manual asks for."""

import re
import subprocess
from pathlib import Path

import pytest

from tests.servers import HOST, Etcd, Redis, free_port

MANUAL = (Path(__file__).parents[2] / "docs/fleet.md").read_text()
PASSWORD = "p@ss/w?rd"


@pytest.fixture(scope="module")
def pem(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pem")

    def issue(name, *more):
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"]
        files = ["-keyout", f"{name}.key", "-out", f"{name}.crt", "-subj", f"/O={name}"]
        command = ["openssl", "req", "-x509", "-days", "2", *key, *files, *more]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)

    issue("ca")
    issue("stranger")
    leaf = ["-CA", "ca.crt", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"]
    issue("server", *leaf, "-addext", f"subjectAltName=IP:{HOST}")
    issue("client", *leaf)
    return folder


def check_access(fleet, pem, url):
    client = f"cert={pem}/client.crt&key={pem}/client.key"
    good = f"{url}?ca={pem}/ca.crt&{client}"
    holder = fleet.start(good, fresh_store=True, lease_ttl_ms=2000)
    holder.await_renewal()
    assert holder.await_id()["node"] == 0
    for bad in [
        good.replace(PASSWORD, PASSWORD + "x"),
        f"{url}?ca={pem}/stranger.crt&{client}",
        f"{url}?{client}",
        f"{url}?ca={pem}/ca.crt",
    ]:
        refusal = fleet.refusal(bad)
        assert refusal["error"] == "COORDINATOR_UNAVAILABLE"
        assert "w?rd" not in refusal["message"]
    return holder


def test_redis_with_tls_an_acl_user_and_a_database(fleet, pem):
    port = free_port()
    files = ["--tls-cert-file", pem / "server.crt", "--tls-key-file", pem / "server.key"]
    with Redis("--tls-port", port, *files, "--tls-ca-cert-file", pem / "ca.crt") as redis:
        rights = re.search(r"A Redis user needs `(.+?)`", MANUAL)[1].split()
        assert redis.ask("acl", "setuser", "app", "on", f">{PASSWORD}", *rights, "+select") == "OK"
        check_access(fleet, pem, f"rediss://app:{PASSWORD}@{HOST}:{port}/3")
        assert redis.ask("-n", 3, "keys", "*") == f"rimeid:leases:{fleet.namespace}"

        redis.ask("acl", "setuser", "app", "-info")
        assert "+info" in fleet.refusal(f"redis://app:{PASSWORD}@{redis.address}")["message"]


def test_a_certificate_that_is_renewed_on_disk_is_picked_up(fleet, pem, tmp_path):
    port, trusted = free_port(), tmp_path / "trusted.crt"
    trusted.write_bytes((pem / "ca.crt").read_bytes())
    files = ["--tls-cert-file", pem / "server.crt", "--tls-key-file", pem / "server.key"]
    with Redis("--tls-port", port, *files, "--tls-auth-clients", "no") as redis:
        url = f"rediss://{HOST}:{port}?ca={trusted}"
        holder = fleet.start(url, fresh_store=True, lease_ttl_ms=2000)
        trusted.write_bytes((pem / "stranger.crt").read_bytes())
        redis.ask("client", "kill", "type", "normal")
        assert "certificate" in holder.await_error()["message"]
        trusted.write_bytes((pem / "ca.crt").read_bytes())
        holder.await_id()


def test_redis_with_a_password_alone(fleet):
    with Redis("--requirepass", PASSWORD) as redis:
        assert fleet.start(f"redis://:{PASSWORD}@{redis.address}", fresh_store=True).node == 0
        assert "NOAUTH" in fleet.refusal(redis.url)["message"]


def test_etcd_with_tls_and_a_user_whose_token_lapses(fleet, pem):
    files = [f"--cert-file={pem}/server.crt", f"--key-file={pem}/server.key"]
    etcd = Etcd(*files, f"--trusted-ca-file={pem}/ca.crt", "--client-cert-auth", "--bcrypt-cost=4")
    etcd.endpoint = f"https://{etcd.address}"
    etcd.client_flags = [f"--cacert={pem}/ca.crt", f"--cert={pem}/client.crt"]
    etcd.client_flags += [f"--key={pem}/client.key"]
    with etcd:
        prefix = re.search(r"An etcd user needs .* `(.+?)`", MANUAL)[1]
        for words in [
            "user add root:root",
            "user grant-role root root",
            f"user add app:{PASSWORD}",
            "role add leases",
            f"role grant-permission leases --prefix readwrite {prefix}",
            "user grant-role app leases",
            "auth enable",
        ]:
            etcd.ask(*words.split())
        holder = check_access(fleet, pem, f"etcds://app:{PASSWORD}@{etcd.address}")

        # A restart forgets every token.
        etcd.kill()
        etcd.start()
        holder.await_renewal()
        holder.await_renewal()
