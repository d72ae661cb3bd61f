"""TLS, users and passwords, with no more rights than the manual asks for."""

import contextlib
import re
import socket
import threading
from pathlib import Path

import pytest

from tests.fleet.doctor import warnings_of
from tests.servers import HOST, Etcd, Redis, free_port

MANUAL = (Path(__file__).parents[2] / "docs/redis.md").read_text()
PASSWORD = "p@ss/w?rd"
SERVER_KEY_EXCHANGE = 12


def check_access(fleet, pem, url):
    client = f"cert={pem}/client.crt&key={pem}/client.key"
    good = f"{url}?ca={pem}/ca.crt&{client}"
    holder = fleet.start(good, fresh_store=True, lease_ttl_ms=2000)
    holder.await_renewal()
    assert holder.await_id()["node"] == holder.node
    for bad, advice in [
        (good.replace(PASSWORD, PASSWORD + "x"), "check the user and password"),
        (f"{url}?ca={pem}/stranger.crt&{client}", "?ca=FILE"),
        (f"{url}?{client}", "?ca=FILE"),
        (f"{url}?ca={pem}/ca.crt", "client certificate"),
    ]:
        refusal = fleet.refusal(bad)
        assert refusal["error"] == "COORDINATOR_UNAVAILABLE"
        assert advice in refusal["message"]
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

        redis.ask("acl", "setuser", "app", "-hgetall")
        assert "+hgetall" in fleet.refusal(f"redis://app:{PASSWORD}@{redis.address}")["message"]


@contextlib.contextmanager
def redis_showing(pem, name, *flags):
    """The URL of a server that shows this certificate, and asks for none."""
    port = free_port()
    files = ["--tls-cert-file", pem / f"{name}.crt", "--tls-key-file", pem / f"{name}.key"]
    with Redis("--tls-port", port, *files, "--tls-auth-clients", "no", *flags):
        yield f"rediss://{HOST}:{port}"


@contextlib.contextmanager
def etcd_showing(pem, name):
    etcd = Etcd(f"--cert-file={pem}/{name}.crt", f"--key-file={pem}/{name}.key")
    etcd.endpoint = f"https://{etcd.address}"
    etcd.client_flags = ["--insecure-skip-tls-verify", "--insecure-transport=false"]
    with etcd:
        yield f"etcds://{etcd.address}"


@pytest.mark.parametrize(
    ("showing", "name", "flags"),
    [
        (redis_showing, "ca", []),
        (redis_showing, "old-rsa", []),
        (redis_showing, "old-ec", ["--tls-protocols", "TLSv1.2"]),
        (etcd_showing, "ca", []),
    ],
)
def test_a_self_signed_certificate_is_pinned_or_goes_unchecked(fleet, pem, showing, name, flags):
    with showing(pem, name, *flags) as url:
        for untrusting in [url, f"{url}?ca={pem}/stranger.crt&verify=ca"]:
            assert "?ca=FILE" in fleet.refusal(untrusting)["message"]

        pinned = f"{url}?ca={pem}/{name}.crt"
        assert "not verified" not in fleet.start(pinned, fresh_store=True).log()
        assert "not verified" not in warnings_of(pinned, fleet)

        unchecked = f"{url}?ssl_cert_reqs=none"
        assert fleet.start(unchecked).log().count("not verified") == 1
        assert "not verified" in warnings_of(unchecked, fleet)


@pytest.mark.parametrize("name", ["ca", "old-ec"])
def test_a_pinned_certificate_must_have_signed_the_handshake(fleet, pem, name):
    def relay_with_a_damaged_signature(listener, port):
        with listener.accept()[0] as client, socket.create_connection((HOST, port)) as server:
            server.sendall(client.recv(65536))
            records, kind = server.makefile("rb"), None
            while kind != SERVER_KEY_EXCHANGE:
                header = records.read(5)
                body = bytearray(records.read(int.from_bytes(header[3:], "big")))
                kind = body[0]
                body[-1] ^= kind == SERVER_KEY_EXCHANGE
                client.sendall(header + body)
            client.sendall(records.read1())
            client.recv(65536)

    with (
        redis_showing(pem, name, "--tls-protocols", "TLSv1.2") as url,
        socket.create_server((HOST, 0)) as listener,
    ):
        ends = (listener, int(url.rpartition(":")[2]))
        threading.Thread(target=relay_with_a_damaged_signature, args=ends, daemon=True).start()
        relayed = f"rediss://{HOST}:{listener.getsockname()[1]}?ca={pem}/{name}.crt"
        assert "BadSignature" in fleet.refusal(relayed)["message"]


def test_a_pinned_certificate_must_be_within_its_dates(fleet, pem):
    with redis_showing(pem, "expired") as url:
        assert "renew" in fleet.refusal(f"{url}?ca={pem}/expired.crt")["message"]


def test_an_issued_certificate_needs_the_host_name_unless_the_url_waives_it(fleet, pem):
    with redis_showing(pem, "elsewhere") as url:
        message = fleet.refusal(f"{url}?ca={pem}/ca.crt")["message"]
        assert "elsewhere.test" in message
        assert "verify=ca" in message
        fleet.start(f"{url}?ca={pem}/ca.crt&verify=ca", fresh_store=True)
        fleet.start(f"{url}?ca={pem}/elsewhere.crt")


@pytest.mark.parametrize("showing", [redis_showing, etcd_showing])
def test_a_port_with_tls_is_told_from_one_without(fleet, pem, showing):
    with showing(pem, "server") as url:
        assert "if it expects TLS" in fleet.refusal(url.replace("s://", "://"))["message"]


@pytest.mark.parametrize("store", [Redis, Etcd], indirect=True)
def test_a_port_without_tls_is_told_from_one_with(fleet, store):
    assert "no TLS" in fleet.refusal(store.url.replace("://", "s://"))["message"]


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
        trusted.write_text((pem / "ca.crt").read_text(), "utf-16", newline="\r\n")
        holder.await_id()


def test_redis_with_a_password_alone(fleet):
    with Redis("--requirepass", PASSWORD) as redis:
        assert fleet.start(f"redis://:{PASSWORD}@{redis.address}", fresh_store=True).await_id()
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
        url = f"etcds://app:{PASSWORD}@{etcd.address}"
        holder = check_access(fleet, pem, url)
        named = f"{url}?ca={pem}/ca.crt&cert={pem}/named.crt&key={pem}/named.key"
        assert re.search("CommonName of client.*has a CN", fleet.refusal(named)["message"])

        # A restart forgets every token.
        etcd.kill()
        etcd.start()
        holder.await_renewal()
        holder.await_renewal()
