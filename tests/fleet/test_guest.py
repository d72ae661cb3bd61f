"""The application's owner never notices us: its accounts, its dumps and its connections."""

import json
import subprocess

import pytest

from tests.databases import MYSQL, PgBouncer, PostgreSQL, run
from tests.fleet.doctor import command, warnings_of
from tests.servers import HOST, eventually

NO_WAIT = {"lease_ttl_ms": 3_600_000}
WHERE = "SELECT relnamespace::regnamespace FROM pg_class WHERE relname ~ '^rimeid_leases(_made)?$'"


@pytest.fixture
def postgres():
    with PostgreSQL("-c", "fsync=off") as server:
        yield server


def must(*words, **settings):
    done = run(*words, **settings)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("rights", "schema"),
    [
        ("GRANT CREATE ON DATABASE shop TO app", "rimeid"),
        ("CREATE SCHEMA rimeid AUTHORIZATION app", "rimeid"),
        ("GRANT CREATE ON SCHEMA public TO app", "public"),
        ("CREATE SCHEMA rimeid; GRANT CREATE ON SCHEMA public TO app", "public"),
    ],
)
def test_the_table_goes_into_its_own_schema_where_the_account_may(postgres, fleet, rights, schema):
    postgres.ask(f"CREATE USER app; {rights}")
    first = fleet.start(postgres.url_of("app"), **NO_WAIT)
    assert fleet.start(postgres.url, node=first.node, **NO_WAIT).node != first.node
    assert postgres.ask(WHERE).split() == [schema, schema]


@pytest.mark.parametrize("web", ["anon", "anonymous", "authenticated"])
def test_default_privileges_still_reach_the_table_but_not_for_the_web(postgres, fleet, web):
    postgres.ask(
        f"CREATE USER app; CREATE ROLE {web};"
        f"ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT ALL ON TABLES TO app, {web}"
    )
    for user in ("admin", "app"):
        fleet.start(postgres.url_of(user), **NO_WAIT)
    report = json.loads(command(postgres.url, fleet, "doctor", "--json").stdout)
    assert report["coordinator"]["writers"] == "admin, app"
    postgres.ask(f"GRANT UPDATE ON rimeid_leases TO {web}")
    report = warnings_of(postgres.url, fleet)
    assert ", ".join(sorted(["admin", "app", web])) in report and "web API's role" in report


@pytest.mark.parametrize("creator", ["admin", "owner", "app"])
def test_whoever_could_dump_and_restore_still_can(postgres, fleet, creator):
    postgres.ask(
        "CREATE USER owner; CREATE USER app; CREATE USER reader;"
        "GRANT CREATE ON SCHEMA public TO app;"
        "ALTER DATABASE shop OWNER TO owner; CREATE DATABASE again OWNER owner;"
        "SET ROLE owner; CREATE TABLE orders (id bigint); GRANT SELECT ON orders TO reader"
    )
    fleet.start(postgres.url_of(creator), **NO_WAIT)
    must(postgres.tool("pg_dump"), postgres.url_of("reader"))
    # No account can give a table to one that it is no member of.
    flags = ["--no-owner"] if creator == "app" else []
    dump = must(postgres.tool("pg_dump"), *flags, postgres.url_of("owner"))
    client = [postgres.tool("psql"), "-X", "-vON_ERROR_STOP=1"]
    must(*client, postgres.url_of("owner", "again"), input=dump)


def test_a_restore_goes_over_the_table_that_a_holder_has_made_again(postgres, fleet, tmp_path):
    postgres.ask("CREATE TABLE orders AS SELECT 7 AS id")
    options = {"lease_ttl_ms": 3000, "node_range": "0-1", "node": 0}
    holder = fleet.start(postgres.url, **options)
    holder.ask("spin")
    must(postgres.tool("pg_dump"), "-Fc", f"-f{tmp_path}/dump", postgres.url)
    postgres.ask("DROP DATABASE shop WITH (FORCE); CREATE DATABASE shop", "postgres")
    eventually(lambda: postgres.ask(WHERE))
    flags = ["--clean", "--if-exists", "--single-transaction"]
    must(postgres.tool("pg_restore"), *flags, f"-d{postgres.url}", tmp_path / "dump")
    assert postgres.ask("SELECT id FROM orders") == "7"
    fleet.start(postgres.url, **options).await_id()
    holder.await_id()


def test_on_mysql_another_account_can_dump_restore_and_drop_ours(fleet):
    with MYSQL() as server:
        for user in ("first", "owner"):
            server.ask(f"CREATE USER {user}; GRANT ALL ON shop.* TO {user}")
        options = {"lease_ttl_ms": 3000, "node_range": "0-1", "node": 0}
        fleet.start(server.url_of("first"), **options).ask("close")
        server.ask("DROP USER first")
        holder = fleet.start(server.url_of("owner"), **options)
        holder.ask("spin")
        login = ["--no-defaults", f"-h{HOST}", f"-P{server.port}", "-uowner"]
        flags = ["--set-gtid-purged=OFF"] if "mysql" in str(server.dumper) else []
        dump = must(server.dumper, *login, *flags, "--no-tablespaces", "--routines", "shop")
        must(server.client("shop")[0], *login, "shop", input=dump)
        holder.await_renewal()
        assert fleet.start(server.url_of("owner"), **options).await_id()["node"] == 1


def test_a_session_pooler_with_fewer_connections_than_holders_serves_everyone(postgres, fleet):
    with PgBouncer(postgres, settings="") as bouncer:
        holders = [fleet.spawn(bouncer.url, lease_ttl_ms=8000) for _ in range(30)]
        assert len({holder.reply()["node"] for holder in holders}) == 30
        for holder in holders:
            holder.await_renewal()
            assert bouncer.ask("SELECT 1") == "1"
        assert not any(holder.log() for holder in holders)


def test_a_pooler_that_the_application_has_filled_is_named(postgres, fleet):
    with PgBouncer(postgres, settings="default_pool_size = 1") as bouncer:
        client = [postgres.tool("psql"), "-XqAt", bouncer.url]
        with subprocess.Popen(client, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as session:
            session.stdin.write(b"SELECT 1;\n")
            session.stdin.flush()
            session.stdout.readline()
            assert "if it is a pooler" in fleet.refusal(bouncer.url)["message"]


def test_nothing_is_left_in_a_mysql_session(fleet):
    def counts():
        names = "'Com_stmt_prepare', 'Com_set_option', 'Com_lock_tables'"
        return server.ask(f"SHOW GLOBAL STATUS WHERE variable_name IN ({names})")

    with MYSQL() as server:
        before = counts()
        fleet.start(server.url, lease_ttl_ms=1000).await_renewal()
        assert counts() == before and len(before.splitlines()) == 3


def test_accounts_that_name_the_server_differently_both_get_leases(postgres, fleet):
    postgres.ask("CREATE USER app; REVOKE ALL ON FUNCTION pg_control_system FROM PUBLIC")
    first = fleet.start(postgres.url, lease_ttl_ms=2000)
    postgres.ask("GRANT ALL ON rimeid_leases TO app")
    first.ask("spin")
    for user in ("app", "admin", "app"):
        last = fleet.start(postgres.url_of(user), lease_ttl_ms=2000)
    assert last.log() == ""


def test_a_crowd_starts_where_every_transaction_is_serializable(postgres, fleet):
    postgres.ask("ALTER ROLE admin SET default_transaction_isolation = serializable")
    for _ in range(3):
        url = postgres.url_of("admin", postgres.new_database())
        holders = [fleet.spawn(url, held_back=True) for _ in range(20)]
        assert [holder.reply() for holder in holders] == [{}] * 20
        for holder in holders:
            holder.tell("build")
        assert [it for it in (holder.reply() for holder in holders) if "error" in it] == []
        fleet.stop()
        # Each database is a fleet of its own.
        fleet.holders.clear()


def test_a_state_folder_that_all_may_write_to_still_frees_a_crashed_node(postgres, fleet):
    fleet.state_dir.mkdir()
    fleet.state_dir.chmod(0o777)
    for _ in range(2):
        fleet.start(postgres.url, node_range="0-0", **NO_WAIT).kill()
    (private,) = fleet.state_dir.iterdir()
    assert private.stat().st_mode & 0o777 == 0o700


def test_a_namespace_of_another_layout_is_refused_by_name(postgres, fleet):
    fleet.start(postgres.url)
    message = fleet.refusal(postgres.url, layout="twitter")["message"]
    assert '"default"' in message and '"twitter"' in message and "another namespace" in message
