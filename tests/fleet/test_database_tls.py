"""libpq's `sslmode` and `sslrootcert`, on both databases."""

import shutil

import pytest

from tests.databases import MYSQL, PostgreSQL

PASSWORD = "p@ss/w?rd"


@pytest.fixture(scope="module", params=[PostgreSQL, MYSQL])
def server(request, pem):
    """It lets `app` in only over TLS, and `proven` only with a certificate too."""
    server = request.param()
    for name in ("server.crt", "server.key", "ca.crt"):
        shutil.copy(pem / name, server.data)
    if request.param is PostgreSQL:
        server.flags += ["-c", "ssl=on", "-c", "ssl_ca_file=ca.crt"]
        (server.data / "pg_hba.conf").write_text(
            "local all all trust\nhostssl all app all scram-sha-256\n"
            "hostssl all proven all scram-sha-256 clientcert=verify-ca\n"
        )
        users = "CREATE USER {0} SUPERUSER PASSWORD '{1}'"
    else:
        files = {"cert": "server.crt", "key": "server.key", "ca": "ca.crt"}
        server.flags += [f"--ssl-{flag}={server.data / name}" for flag, name in files.items()]
        users = "CREATE USER {0} IDENTIFIED BY '{1}' REQUIRE {2}; GRANT ALL ON shop.* TO {0}"
    with server:
        server.ask(users.format("app", PASSWORD, "SSL"))
        server.ask(users.format("proven", PASSWORD, "X509"))
        yield server


# The certificate names 127.0.0.1 alone.
@pytest.mark.parametrize(
    ("host", "query", "refusal"),
    [
        ("localhost", "", None),
        ("localhost", "sslmode=allow", None),
        ("localhost", "sslmode=require&channel_binding=require", None),
        ("localhost", "sslmode=verify-ca&sslrootcert={pem}/ca.crt", None),
        ("127.0.0.1", "sslmode=verify-full&sslrootcert={pem}/ca.crt", None),
        ("localhost", "sslmode=disable", "no encryption|Access denied"),
        ("localhost", "sslmode=verify-full&sslrootcert={pem}/ca.crt", "subjectAltName"),
        ("127.0.0.1", "sslmode=require&sslrootcert={pem}/stranger.crt", "UnknownIssuer"),
        ("127.0.0.1", "sslmode=verify-ca&sslrootcert={pem}/stranger.crt", "UnknownIssuer"),
        ("127.0.0.1", "sslmode=verify-full", "UnknownIssuer"),
        ("127.0.0.1", "tls=true", "sslmode=require encrypts"),
        ("127.0.0.1", "sslrootcert=system", "UnknownIssuer"),
        ("127.0.0.1", "sslmode=verify-ca&sslrootcert={pem}/absent.crt", "absent.crt"),
    ],
)
def test_a_mode_checks_what_it_promises(server, pem, fleet, host, query, refusal):
    url = server.url_of(f"app:{PASSWORD}").replace("127.0.0.1", host)
    reply = fleet.spawn(f"{url}?{query.format(pem=pem)}").reply()
    if refusal is None:
        assert "node" in reply, reply
    else:
        assert any(words in reply["message"] for words in refusal.split("|")), reply
        assert "w?rd" not in reply["message"]


def test_a_client_certificate_is_shown(server, pem, fleet):
    url = server.url_of(f"proven:{PASSWORD}") + "?sslmode=require"
    assert fleet.refusal(url)["error"] == "COORDINATOR_UNAVAILABLE"
    assert fleet.start(f"{url}&sslcert={pem}/client.crt&sslkey={pem}/client.key").await_id()
