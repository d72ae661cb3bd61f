"""`doctor` fails exactly where a generator would get no ID, and writes nothing."""

import pytest

from tests.databases import MYSQL, PostgreSQL
from tests.fleet.doctor import command
from tests.servers import Etcd, Redis, eventually, free_port


def assert_both_fail(url, fleet, cause):
    doctor, new = command(url, fleet, "doctor"), command(url, fleet, "new", "--fresh-store")
    assert (doctor.returncode, new.returncode) == (1, 1), doctor.stdout
    assert cause in " ".join(doctor.stdout.split())


def unable_to_save(redis):
    (redis.folder / "dump.rdb").mkdir()
    redis.ask("config", "set", "save", "3600 1")
    redis.ask("bgsave")
    eventually(lambda: "bgsave_status:err" in redis.ask("info", "persistence"))


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (f"replicaof 127.0.0.1 {free_port()}", "replica"),
        ("config set maxmemory 1", "maxmemory"),
        ("config set min-replicas-to-write 1", "min-replicas-to-write"),
        ("acl setuser default -hset", "+hset"),
        (unable_to_save, "can't save"),
    ],
    ids=["replica", "full", "alone", "denied", "unsaved"],
)
def test_a_redis_that_takes_no_write(fleet, fault, cause):
    with Redis() as redis:
        assert command(redis.url, fleet, "doctor").returncode == 0
        assert redis.ask("dbsize") == "0"
        fault(redis) if callable(fault) else redis.ask(*fault.split())
        assert_both_fail(redis.url, fleet, cause)


def test_an_etcd_over_its_quota(fleet):
    with Etcd("--quota-backend-bytes", 100_000) as etcd:
        assert command(etcd.url, fleet, "doctor").returncode == 0
        assert etcd.ask("get", "--prefix", "/") == ""
        eventually(lambda: etcd.ask("put", "ballast", "x" * 30_000, check=False) is None)
        assert_both_fail(etcd.url, fleet, "defragment")


@pytest.mark.parametrize("has_table", [False, True])
def test_a_read_only_mysql_session(fleet, has_table):
    with MYSQL() as server:
        server.ask("CREATE USER app; GRANT ALL ON shop.* TO app")
        if has_table:
            assert command(server.url, fleet, "lease", "init").returncode == 0
        assert command(server.url_of("app"), fleet, "doctor").returncode == 0
        server.ask("SET GLOBAL init_connect = 'SET SESSION TRANSACTION READ ONLY'")
        assert_both_fail(server.url_of("app"), fleet, "read-only")


@pytest.mark.parametrize(
    "fault",
    [
        "ALTER TABLE rimeid_leases ENABLE ROW LEVEL SECURITY",
        "REVOKE INSERT ON rimeid_leases FROM app",
    ],
)
def test_a_postgresql_table_that_takes_no_write(fleet, fault):
    with PostgreSQL() as server:
        assert command(server.url, fleet, "lease", "init").returncode == 0
        server.ask("CREATE USER app; GRANT ALL ON rimeid_leases TO app")
        rows = server.ask("TABLE rimeid_leases")
        assert command(server.url_of("app"), fleet, "doctor").returncode == 0
        assert server.ask("TABLE rimeid_leases") == rows
        server.ask(fault)
        assert_both_fail(server.url_of("app"), fleet, "GRANT SELECT, INSERT, UPDATE")


def test_a_server_that_lacks_advisory_locks(fleet):
    with PostgreSQL() as server:
        server.ask("ALTER FUNCTION pg_advisory_xact_lock(bigint) RENAME TO hidden")
        assert_both_fail(server.url, fleet, "a feature that this server lacks")
