import subprocess

import pytest

from tests.databases import MYSQL, PostgreSQL
from tests.fleet.fleet import Fleet
from tests.servers import HOST, Etcd, Redis

EC = ["ec", "-pkeyopt", "ec_paramgen_curve:P-256"]


@pytest.fixture(scope="module", params=[Redis, Etcd, PostgreSQL, MYSQL])
def store(request):
    with request.param() as server:
        yield server


@pytest.fixture
def fleet(tmp_path):
    """Every test ends with the check that no two of its holders shared a tick of a node."""
    holders = Fleet(tmp_path)
    yield holders
    holders.stop()
    holders.assert_no_overlap()


@pytest.fixture(scope="session")
def pem(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pem")

    def openssl(*words, under=()):
        command = [*under, "openssl", *words]
        done = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True)
        return done.stdout + done.stderr

    def issue(name, *more, key=EC, under=()):
        files = ["-keyout", f"{name}.key", "-out", f"{name}.crt", "-subj", f"/O={name}"]
        openssl("req", "-x509", "-days", "2", "-nodes", "-newkey", *key, *files, *more, under=under)

    issue("ca")
    issue("stranger")
    leaf = ["-CA", "ca.crt", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"]
    issue("server", *leaf, "-addext", f"subjectAltName=IP:{HOST}")
    issue("client", *leaf)
    issue("named", *leaf, "-subj", "/CN=app")
    issue("elsewhere", *leaf, "-addext", "subjectAltName=DNS:elsewhere.test")
    for name, key in [("old-rsa", ["rsa:2048"]), ("old-ec", EC)]:
        # With no extension to add, openssl makes X.509 v1.
        (folder / "bare.cnf").write_text("[req]\ndistinguished_name=dn\n[dn]\n")
        version = ["-x509v1"] if "-x509v1" in openssl("req", "-help") else []
        issue(name, "-config", "bare.cnf", *version, key=key)
        assert "Version: 1" in openssl("x509", "-text", "-in", f"{name}.crt")
    issue("expired", under=["faketime", "-3 days"])
    return folder
