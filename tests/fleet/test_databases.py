"""PostgreSQL and MariaDB: the table, the connection, and what the server may forget."""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.databases import MYSQL, PgBouncer, PostgreSQL, await_replay
from tests.fleet.doctor import warnings_of
from tests.fleet.proxy import Proxy
from tests.servers import eventually, free_port

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs/sql.md").read_text()
EPOCH_MS = 1_704_067_200_000
# No test could sit this out.
NO_WAIT = {"lease_ttl_ms": 3_600_000}
ONE_NODE = {"node_range": "0-0", "lease_ttl_ms": 6000, "shared": False}
CLOSED = "grants no node"


@pytest.fixture(scope="module", params=[PostgreSQL, MYSQL])
def server(request):
    with request.param() as running:
        yield running


@pytest.fixture
def database(server):
    return server.new_database()


def command(url, *words, **variables):
    environment = os.environ | {"RIMEID_COORDINATOR": url} | variables
    call = [sys.executable, "-m", "rimeid", *words]
    return subprocess.run(call, env=environment, capture_output=True, text=True, check=False)


def start_forgotten(fleet, proxy):
    """A holder that goes on to its ceiling, and tells the server nothing more."""
    holder = fleet.start(proxy.url, **ONE_NODE)
    holder.ask("spin")
    proxy.is_cut = True
    return holder.ask("status")["expires_ms"]


def assert_waits_out(fleet, url, ceiling_ms):
    # With a slow clock, only the floor keeps it off the forgotten ticks.
    successor = fleet.start(url, clock="-2s", **ONE_NODE)
    assert (successor.await_id()["id"] >> 22) + EPOCH_MS > ceiling_ms
    assert CLOSED in successor.log()


def test_two_hundred_holders_start_at_once_on_a_new_database(server, database, fleet):
    """That is more than either server has connections."""
    url = server.url_of("admin", database)
    holders = [fleet.spawn(url, held_back=True, **NO_WAIT) for _ in range(200)]
    for holder in holders:
        assert holder.reply() == {}
    for holder in holders:
        holder.tell("build")
    replies = [holder.reply() for holder in holders]
    assert [reply for reply in replies if "error" in reply] == []
    assert len({holder.ask("draw")["node"] for holder in holders}) == 200
    assert not any(holder.log() for holder in holders)
    limit = int(server.ask("SHOW max_connections" if server.scheme == "postgres" else "SELECT 151"))
    eventually(lambda: len(server.connections()) <= limit / 2)


def test_a_process_has_one_connection_and_no_open_transaction(server, fleet):
    eventually(lambda: not server.connections())
    holder = fleet.start(server.url, lease_ttl_ms=2000)
    holder.ask("build_others")
    holder.await_renewal()
    holder.pause()
    assert (len(server.connections()), server.open_transactions()) == (1, 0)


def test_a_child_leaves_its_parents_connection_alone(server, fleet):
    eventually(lambda: not server.connections())
    parent = fleet.start(server.url, lease_ttl_ms=4000)
    before = server.connections()
    assert parent.ask("fork_children") == {"statuses": [0, 0]}
    parent.await_renewal()
    eventually(lambda: server.connections() == before)
    assert parent.log() == ""


@pytest.mark.parametrize("loss", ["DROP TABLE", "TRUNCATE TABLE", "DELETE FROM"])
def test_a_lease_that_went_with_the_table_is_waited_out(server, database, fleet, loss):
    with Proxy(server) as proxy:
        proxy.url = proxy.url.replace("/shop", f"/{database}")
        ceiling_ms = start_forgotten(fleet, proxy)
        lost_ms = time.time() * 1000
        server.ask(f"{loss} rimeid_leases", database)
        assert_waits_out(fleet, server.url_of("admin", database), ceiling_ms)
    # By now a namespace that the table lacks is known to be new.
    other = fleet.start(server.url_of("admin", database), namespace="later", lease_ttl_ms=3000)
    assert other.log() == ""
    record = "SELECT record FROM rimeid_leases WHERE namespace = 'later' AND name = 'namespace'"
    assert json.loads(server.ask(record, database))["floor_ms"] > lost_ms + 3000


def test_a_live_holder_makes_the_table_again_and_goes_on(server, database, fleet):
    url, pool = server.url_of("admin", database), {"node_range": "0-1", "lease_ttl_ms": 8000}
    holder = fleet.start(url, node=0, **pool)
    holder.ask("spin")
    holder.await_renewal()
    server.ask(f"DROP {server.marker}; DROP TABLE rimeid_leases", database)
    written_back = "SELECT count(*) FROM rimeid_leases WHERE name = '0'"
    eventually(lambda: server.ask(written_back, database, check=False) == "1")
    stamp = server.ask("SELECT record FROM rimeid_leases WHERE namespace = '*'", database)
    assert json.loads(stamp)["whole_since_ms"] > 0
    newcomer = fleet.start(url, **pool)
    assert (newcomer.ask("draw")["node"], holder.ask("draw")["node"]) == (1, 0)
    assert CLOSED in newcomer.log()
    assert holder.ask("status")["errors"] == 0


@pytest.mark.parametrize("loss", ["DROP TABLE", "TRUNCATE TABLE"])
def test_nothing_overrides_the_proof_of_a_loss(server, database, fleet, loss):
    url = server.url_of("admin", database)
    fleet.start(url, namespace="rimeid", **NO_WAIT)
    server.ask(f"{loss} rimeid_leases", database)
    reports = [command(url, "doctor").stdout]
    for _ in range(2):
        reports.append(command(url, "lease", "init", "--lease-ttl-ms=3600000").stderr)
        assert "is not new, and grants no node until" in reports[-1]
        # As release 0.1.0 writes it.
        doubt = """REPLACE(record, '"may_be_new":false', '"may_be_new":true')"""
        server.ask(f"UPDATE rimeid_leases SET record = {doubt}", database)
    waiting = fleet.spawn(url, namespace="rimeid", fresh_store=True, **NO_WAIT)
    eventually(lambda: Path(f"{waiting.file}.log").exists() and CLOSED in waiting.log())
    assert "init" not in "".join([*reports, waiting.log()])


def test_an_account_from_which_the_marker_is_hidden_takes_no_table_for_new(fleet):
    with MYSQL() as server, Proxy(server) as proxy:
        ceiling_ms = start_forgotten(fleet, proxy)
        server.ask("CREATE USER app; GRANT ALL ON rimeid_leases TO app; TRUNCATE rimeid_leases")
        assert_waits_out(fleet, server.url_of("app"), ceiling_ms)


def test_a_missing_marker_is_put_back(server, database, fleet):
    url = server.url_of("admin", database)
    drop = f"DROP {server.marker}"
    holder = fleet.start(url, lease_ttl_ms=1000)
    for _ in range(2):
        server.ask(drop, database)
        for _ in range(3):
            holder.await_renewal()
    holder.kill()
    server.ask(drop, database)
    assert command(url, "lease", "init").returncode == 0
    server.ask("DROP TABLE rimeid_leases", database)
    assert "will wait one TTL" in warnings_of(url, fleet)


def test_an_account_that_cannot_make_a_dropped_table_is_not_told_to_init(fleet):
    with PostgreSQL() as server:
        server.add_user("app", "secret")
        fleet.start(server.url)
        server.ask("DROP TABLE rimeid_leases")
        fleet.stop()
        message = fleet.refusal(server.url_of("app:secret"))["message"]
        assert "was dropped" in message and "init" not in message


def test_doctor_reports_a_second_table(fleet):
    with PostgreSQL() as server:
        fleet.start(server.url, **NO_WAIT)
        assert "second table" not in warnings_of(server.url, fleet)
        dump = subprocess.check_output([server.tool("pg_dump"), server.url], text=True)
        server.ask(f"ALTER SCHEMA rimeid RENAME TO before;\n{dump}")
        assert "second table" in warnings_of(server.url, fleet)


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_a_restart_costs_no_wait(server, fleet, ending):
    holder = fleet.start(server.url, lease_ttl_ms=2000)
    idle = fleet.start(server.url, **NO_WAIT)
    getattr(server, ending)()
    server.start()
    newcomer = fleet.start(server.url, node=idle.node)
    assert (newcomer.log(), newcomer.node != idle.node) == ("", True)
    holder.await_renewal()
    holder.await_id()


def test_a_crash_that_can_lose_commits_is_waited_out(fleet):
    with MYSQL("--innodb-flush-log-at-trx-commit=0") as lax, Proxy(lax) as proxy:
        assert "innodb_flush_log_at_trx_commit" in warnings_of(lax.url, fleet)
        ceiling_ms = start_forgotten(fleet, proxy)
        lax.ask("DELETE FROM rimeid_leases WHERE name = '0'")
        # Its start is known to the second.
        time.sleep(1)
        lax.kill()
        lax.start()
        assert_waits_out(fleet, lax.url, ceiling_ms)


def test_a_lease_outlasts_a_crash_where_commits_do_not_wait_for_the_disk(fleet):
    with PostgreSQL("-c", "synchronous_commit=off", "-c", "wal_writer_delay=10s") as lax:
        fleet.start(lax.url, **NO_WAIT).ask("close")
        holder = fleet.start(lax.url, **NO_WAIT)
        lax.kill()
        lax.start()
        assert fleet.start(lax.url, node=holder.node, **NO_WAIT).node != holder.node


@pytest.mark.parametrize("kind", [PostgreSQL, MYSQL])
def test_a_replica_is_refused_and_when_promoted_repeats_nothing(fleet, kind):
    with kind() as primary, primary.replica() as replica:
        replica.follow(primary)
        hosts = f"{replica.address},127.0.0.1:{free_port()},{primary.address}"
        both = primary.url.replace(primary.address, hosts)
        survivor = fleet.start(both, **ONE_NODE | {"node_range": "1-1"})
        survivor.ask("spin")
        await_replay(primary, replica)
        refusal = fleet.refusal(replica.url)
        assert refusal["error"] == "COORDINATOR_UNAVAILABLE"
        assert "read-only" in refusal["message"] and "primary's address" in refusal["message"]

        replica.stop_following()
        known = fleet.start(primary.url, **ONE_NODE)
        unknown = fleet.start(primary.url, **ONE_NODE, namespace="unknown")
        known.ask("spin")
        primary.kill()
        ceilings_ms = [holder.ask("status")["expires_ms"] for holder in (known, unknown)]
        replica.promote()
        assert replica.ask("SELECT count(*) FROM rimeid_leases WHERE name = '0'") == "0"

        # The replica never heard of that namespace, which must not pass for new.
        late = fleet.spawn(both, **ONE_NODE, namespace="unknown")
        assert_waits_out(fleet, both, ceilings_ms[0])
        assert late.reply() == {"node": 0} and CLOSED in late.log()
        assert known.await_error()["error"] == "LEASE_LOST"
        survivor.await_renewal()
        assert survivor.await_id()["node"] == 1


def test_a_table_that_is_restored_from_a_dump_is_noticed(fleet):
    with PostgreSQL() as server, Proxy(server) as proxy:
        fleet.start(server.url, **ONE_NODE).ask("close")
        dump = subprocess.check_output([server.tool("pg_dump"), "--clean", server.url], text=True)
        ceiling_ms = start_forgotten(fleet, proxy)
        server.ask(dump)
        assert_waits_out(fleet, server.url, ceiling_ms)


def test_a_server_that_does_not_show_its_timeline_waits_after_a_restart(fleet):
    with PostgreSQL() as server, Proxy(server) as proxy:
        server.ask("ALTER FUNCTION pg_walfile_name RENAME TO hidden")
        assert "after each restart" in warnings_of(server.url, fleet)
        ceiling_ms = start_forgotten(fleet, proxy)
        server.ask("DELETE FROM rimeid_leases WHERE name = '0'")
        server.stop()
        server.start()
        assert_waits_out(fleet, server.url, ceiling_ms)


def test_pgbouncer_may_move_each_statement_to_another_session(fleet):
    with PostgreSQL() as server, PgBouncer(server) as bouncer:
        url = f"{bouncer.url}?pgbouncer=true&schema=shop"
        holders = [fleet.spawn(url, lease_ttl_ms=4000) for _ in range(12)]
        assert len({holder.reply()["node"] for holder in holders}) == 12
        # What another client leaves in the sessions must not lead to a second table.
        server.ask("CREATE SCHEMA tenant")
        for _ in range(4):
            bouncer.ask(
                "SET search_path = tenant; SET default_transaction_isolation = serializable"
            )
        assert fleet.start(url, lease_ttl_ms=4000).node not in {
            holder.await_id()["node"] for holder in holders
        }
        for holder in holders:
            holder.await_renewal()
        assert server.ask("SELECT count(*) FROM pg_tables WHERE tablename ~ 'rimeid'") == "1"
        assert {bouncer.ask("SELECT count(*) FROM pg_prepared_statements") for _ in "ab"} == {"0"}


def test_an_account_with_only_a_schema_of_its_own_shares_the_table(fleet):
    with PostgreSQL() as server:
        server.add_user("app", "secret")
        server.ask("CREATE SCHEMA orders AUTHORIZATION app")
        first = fleet.start(server.url_of("app:secret") + "?schema=orders", **NO_WAIT)
        assert fleet.start(server.url, node=first.node, **NO_WAIT).node != first.node


def test_statements_that_were_given_up_on_do_not_pile_up_behind_a_lock(server, database, fleet):
    eventually(lambda: not server.connections())
    holder = fleet.start(server.url_of("admin", database), lease_ttl_ms=2000)
    lock = {"postgres": "BEGIN; LOCK rimeid_leases;", "mysql": "LOCK TABLES rimeid_leases WRITE;"}
    with subprocess.Popen(server.client(database), stdin=subprocess.PIPE, text=True) as locker:
        print(lock[server.scheme], file=locker.stdin, flush=True)
        seen = set()
        eventually(lambda: seen.update(server.connections()) or len(seen) >= 10)
        assert len(server.connections()) <= (4 if server.scheme == "postgres" else 7)
    holder.await_id()


def test_defaults_of_the_server_change_nothing(fleet):
    flags = ["--autocommit=0", "--default-time-zone=+09:00", "--sql-mode=ANSI,TRADITIONAL"]
    with MYSQL(*flags, "--transaction-isolation=SERIALIZABLE") as server:
        assert len({fleet.start(server.url, node=0, **NO_WAIT).node for _ in range(2)}) == 2


@pytest.mark.parametrize("way", ["printed", "stored", "owner"])
def test_an_account_that_may_not_create_tables(server, database, fleet, way):
    user, password = f"app{database}", "p@ss/w?rd"
    server.add_user(user, password)
    # So that MariaDB lets it in.
    server.ask(f"CREATE TABLE orders (id bigint); GRANT SELECT ON orders TO {user}", database)
    url = server.url_of(f"{user}:{password}", database)
    refusal = fleet.refusal(url)["message"]
    assert "rimeid lease init" in refusal and "w?rd" not in refusal
    assert command(url, "doctor").returncode == 1

    init = command(url, "lease", "init")
    assert init.returncode == 1 and "w?rd" not in init.stdout + init.stderr
    if way == "printed":
        server.ask(init.stdout, database)
    elif way == "stored":
        fixture = ROOT / f"core/tests/fixtures/version-1-leases-{server.scheme}.sql"
        server.ask(fixture.read_text(), database)
        server.ask(re.search("GRANT .*", fleet.refusal(url)["message"])[0], database)
        listed = command(url, "lease", "list", "--json", "--namespace=stored").stdout
        assert json.loads(listed)["holder"] == "web-1:42"
    else:
        init = command(server.url_of("admin", database), "lease", "init")
        assert init.returncode == 0 and init.stdout.strip() in MANUAL
        assert "grant this account" in fleet.refusal(url)["message"]
        assert command(url, "doctor").returncode == 1
        server.ask(init.stdout.replace("ACCOUNT", user), database)
    assert command(url, "doctor").returncode == 0
    holder = fleet.start(url, **NO_WAIT)
    assert holder.ask("draw")["node"] == holder.node
    assert "user, password" in fleet.refusal(url.replace("p@ss", "wrong"))["message"]


def test_doctor_and_list_make_no_table(server, database):
    url = server.url_of("admin", database)
    report = json.loads(command(url, "doctor", "--json").stdout)
    assert (report["healthy"], report["coordinator"]["warnings"]) == (True, [])
    assert command(url, "lease", "list").returncode == 0
    assert server.ask("SELECT count(*) FROM rimeid_leases", database, check=False) == ""


def test_each_form_of_the_url_reaches_the_same_fleet(server, fleet):
    place = f"{server.address}/shop"
    urls = {
        "postgres": [
            f"postgresql+psycopg://admin@{place}",
            f"jdbc:postgresql://{place}?user=admin&ApplicationName=shop",
            f"postgresql://admin@{place}?schema=other&connection_limit=1",
            f"postgresql://admin@/shop?host={server.folder}&port={server.port}",
            f"postgresql://admin@{str(server.folder).replace('/', '%2F')}:{server.port}/shop",
        ],
        "mysql": [
            f"mariadb://admin@{place}",
            f"mysql+pymysql://admin@{place}?charset=utf8mb4",
            f"jdbc:mariadb://{place}?user=admin&useSSL=false",
            f"mysql://admin@localhost/shop?socket={server.folder}/socket",
            f"mysql://admin@tcp({server.address})/shop?parseTime=true",
        ],
    }[server.scheme]
    assert {fleet.start(url, node_range="0-4", node=0).node for url in urls} == set(range(5))
    assert "does not support TLS" in fleet.refusal(f"{server.url}?sslmode=require")["message"]
