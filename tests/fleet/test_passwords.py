"""Passwords that change, expire or are wrong."""

import re
import time
from contextlib import ExitStack

import pytest

from tests.databases import MYSQL, PostgreSQL
from tests.servers import Etcd, Redis, eventually


def add_account(server):
    if isinstance(server, Redis):
        server.ask("acl", "setuser", "app", "on", ">s3cret", "~*", "+@all")
        return server.url.replace("//", "//app@")
    if isinstance(server, Etcd):
        server.ask("user", "add", "root:s3cret")
        server.ask("auth", "enable")
        return server.url.replace("//", "//root@")
    server.add_user("app", "s3cret")
    rights = {"postgres": "GRANT ALL ON DATABASE shop", "mysql": "GRANT ALL ON shop.*"}
    server.ask(f"{rights[server.scheme]} TO app")
    return server.url_of("app")


def change_password(server):
    word = {"postgres": "PASSWORD", "mysql": "IDENTIFIED BY"}[server.scheme]
    server.ask(f"ALTER USER app {word} 'rotated'")


@pytest.mark.parametrize("kind", [Redis, Etcd, PostgreSQL, MYSQL])
def test_the_password_file_is_read_at_each_login(kind, fleet, tmp_path):
    file = tmp_path / "password"
    with kind() as server:
        url = f"{add_account(server)}?password_file={file}"
        holder = fleet.spawn(url, held_back=True, fresh_store=True)
        holder.reply()
        assert "password_file can't be read" in holder.ask("build")["message"]
        file.write_text("mistaken\n")
        messages = [holder.ask("build")["message"] for _ in range(4)]
        assert "is next tried in" in messages[-1] and "mistaken" not in "".join(messages)
        file.write_text("\ufeffs3cret\r\n")
        assert "node" in holder.ask("build")


def test_a_stale_password_is_tried_three_times_and_a_new_one_at_once(fleet, tmp_path):
    file = tmp_path / "password"
    file.write_text("s3cret")
    with PostgreSQL() as server:
        holder = fleet.start(f"{add_account(server)}?password_file={file}", lease_ttl_ms=1000)
        holder.ask("spin")
        change_password(server)
        server.ask("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'app'")
        eventually(lambda: re.search(r"tried in \d{3} s", holder.ask("draw").get("message", "")))
        assert (server.folder / "log").read_text().count("password authentication failed") == 3
        file.write_text("rotated")
        eventually(lambda: "id" in holder.ask("draw"), 30)
        logged = holder.log()
        assert (logged.count("stopped making IDs"), logged.count("resumed making IDs")) == (1, 1)
        assert "s3cret" not in logged and "rotated" not in logged


def test_a_connection_outlives_its_password(fleet):
    with ExitStack() as stack:
        servers = [stack.enter_context(kind()) for kind in (PostgreSQL, MYSQL)]
        holders = []
        for node, server in enumerate(servers):
            url = add_account(server).replace("@", ":s3cret@")
            holders.append(fleet.start(url, lease_ttl_ms=4000, node=node))
            change_password(server)
        servers[1].ask("ALTER USER app ACCOUNT LOCK")
        # A connection is replaced after a minute.
        time.sleep(62)
        for holder in holders:
            holder.await_renewal()
            assert "id" in holder.ask("draw") and holder.log() == ""
        assert "password authentication failed" in (servers[0].folder / "log").read_text()


def test_a_first_login_without_tls_proves_the_password(fleet):
    """MySQL has not cached it yet, so it is sent under the server's RSA key."""
    with MYSQL() as server:
        url = add_account(server).replace("@", ":{}@") + "?sslmode=disable"
        assert "user, password" in fleet.refusal(url.format("mistaken"))["message"]
        refusal = fleet.refusal(url.format("x" * 214))
        assert refusal["error"] == "COORDINATOR_UNAVAILABLE" and "xxx" not in refusal["message"]
        assert ("too long" in refusal["message"]) == (MYSQL.__name__ == "MySQL")
        fleet.start(url.format("s3cret"))
