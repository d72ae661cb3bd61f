"""The commands that speak to a coordinator, on a real Redis and etcd."""

import json
import runpy
import signal
import uuid
from pathlib import Path

import pytest
from command import DEADLINE_S, FOREGROUND, ROOT, clock, now_ms, time_of, wait_for

SERVERS = runpy.run_path(str(ROOT / "tests/servers.py"))
Redis, Etcd = SERVERS["Redis"], SERVERS["Etcd"]
# No lease runs out during a test, so a free node was freed.
TTL_MS = 600_000
PASSWORD = "hunter2-secret"


@pytest.fixture(scope="module")
def redis():
    with Redis() as server:
        yield server


@pytest.fixture(scope="module")
def etcd():
    with Etcd() as server:
        yield server


def join(rimeid, url):
    rimeid.env |= {
        "RIMEID_COORDINATOR": url,
        "RIMEID_NAMESPACE": uuid.uuid4().hex,
        "RIMEID_LEASE_TTL_MS": str(TTL_MS),
    }
    return rimeid


@pytest.fixture(params=["redis", "etcd"])
def fleet(rimeid, request):
    """The command, in a namespace that has been prepared."""
    join(rimeid, request.getfixturevalue(request.param).url)
    assert "is ready" in rimeid("lease", "init").stderr
    return rimeid


def states(fleet, *flags):
    return [lease["state"] for lease in fleet("lease", "list", "--json", *flags).records]


def hold(fleet, *flags):
    """A running `new` that has its lease, and is stuck on a full pipe."""
    process = fleet.start("new", "-n", 10**15, *flags, under=FOREGROUND)
    assert process.stdout.readline(), process.stderr.read()
    return process


def test_list_shows_holders_and_ceilings(fleet):
    assert fleet("lease", "list").lines == []
    holders = [hold(fleet, "--node-range=5-6", "--node=5") for _ in range(2)]
    leases = fleet("lease", "list", "--json").records
    assert [(lease["node"], lease["state"]) for lease in leases] == [(5, "held"), (6, "held")]
    for lease, holder in zip(leases, holders, strict=True):
        assert str(holder.pid) in lease["holder"]
        assert lease["ceiling_ms"] > now_ms() > lease["since_ms"]
    assert fleet("lease", "list").lines[1].split()[:3] == ["5", "held", leases[0]["ceiling"]]
    fleet("new", "--node-range=5-6").assert_fails(1, "NODES_EXHAUSTED")
    assert {file.suffix for file in fleet.state_dir.iterdir()} == {".lease"}


def test_a_normal_exit_frees_the_node_above_its_last_id(fleet):
    last = fleet("new", "-n", 10_000, "--node-range=0-0").ids[-1]
    lease = fleet("lease", "list", "--json").record
    assert lease["state"] == "released"
    assert time_of(last) <= lease["ceiling_ms"] < time_of(last) + TTL_MS / 2
    assert fleet("new", "--node-range=0-0").ids[0] > last


@pytest.mark.parametrize("kind", ["--kind=snowflake", "--kind=hybrid"])
@pytest.mark.parametrize("ending", ["closed pipe", signal.SIGINT, signal.SIGTERM])
@pytest.mark.in_packages
def test_an_early_end_frees_the_node(fleet, kind, ending):
    assert fleet("lease", "init", kind).status == 0
    process = hold(fleet, kind)
    assert states(fleet, kind) == ["held"]
    if ending == "closed pipe":
        process.stdout.close()
    else:
        process.send_signal(ending)
    assert process.wait(DEADLINE_S) == (0 if ending == "closed pipe" else -ending)
    assert (states(fleet, kind), process.stderr.read()) == (["released"], b"")


@pytest.mark.in_packages
def test_ctrl_c_in_the_middle_of_drawing_is_quiet(fleet):
    with open("/dev/null", "wb") as sink:
        process = fleet.start("new", "-n", 10**15, stdout=sink, under=FOREGROUND)
    # It has written, so it is past setting up.
    wait_for(lambda: int(Path(f"/proc/{process.pid}/io").read_text().split()[3]) > 1_000_000)
    process.send_signal(signal.SIGINT)
    assert (process.wait(DEADLINE_S), process.stderr.read()) == (-signal.SIGINT, b"")
    assert states(fleet) == ["released"]


def test_a_killed_holder_expires(fleet):
    hold(fleet, "--lease-ttl-ms=4000").kill()
    wait_for(lambda: states(fleet) == ["expired"])


def test_a_backfill_may_have_one_of_the_highest_nodes_unless_it_was_leased(fleet):
    def backfill(node):
        return fleet("backfill", f"--node={node}", stdin="2024-06-01T00:00:00Z\n")

    assert fleet("new", "--node=1022").status == 0
    assert len(backfill(1023).ids) == 1
    for node in (1022, 1015, 3):
        backfill(node).assert_fails(2, "INVALID_CONFIG", "could repeat")


def test_a_backfill_takes_no_node_that_a_forgotten_lease_may_have_had(rimeid, redis):
    assert join(rimeid, redis.url)("new", "--node=1023", "--fresh-store").status == 0
    redis.ask("del", f"rimeid:leases:{rimeid.env['RIMEID_NAMESPACE']}")
    result = rimeid("backfill", "--node=1023", stdin="2024-06-01T00:00:00Z\n")
    result.assert_fails(2, "INVALID_CONFIG", "could repeat")


def test_init_again_changes_nothing_and_refuses_another_layout(fleet):
    hold(fleet)
    again = fleet("lease", "init")
    assert again.status == 0 and "already" in again.stderr
    fleet("lease", "init", "--layout=twitter").assert_fails(2, "INVALID_CONFIG", "layout")
    assert states(fleet) == ["held"]


def test_init_ends_the_wait_of_a_new_namespace(rimeid, redis):
    waiting = join(rimeid, redis.url).start("new")
    wait_for(lambda: "grants no node until" in rimeid("lease", "list").stderr)
    waiting.send_signal(signal.SIGTERM)
    assert waiting.wait(DEADLINE_S) == -signal.SIGTERM
    assert "is ready" in rimeid("lease", "init").stderr
    assert len(rimeid("new").ids) == 1


def test_what_the_store_holds_stays_text(rimeid, redis):
    assert join(rimeid, redis.url)("new", "--fresh-store", "--node=0").status == 0
    key = f"rimeid:leases:{rimeid.env['RIMEID_NAMESPACE']}"
    record = json.loads(redis.ask("hget", key, 0)) | {"holder": "\x1b[2Ja\nb"}
    redis.ask("hset", key, 0, json.dumps(record), 1, "damaged")
    _, first, second = rimeid("lease", "list").lines
    assert first.endswith(r"\u{1b}[2Ja\nb")
    assert second.split() == ["1", "unreadable", "-", "-", "-"]


def test_doctor_checks_the_coordinator_and_takes_no_lease(fleet):
    report = fleet("doctor", "--json").record
    assert (report["scope"], report["healthy"]) == ("fleet", True)
    assert report["coordinator"]["address"] == fleet.env["RIMEID_COORDINATOR"]
    assert report["coordinator"]["round_trip_ms"] > 0
    assert states(fleet) == []


@pytest.mark.parametrize(("offset", "words"), [(3600, "behind"), (-3600, "ahead of")])
def test_doctor_shows_a_clock_difference(fleet, offset, words):
    env = clock(f"{offset:+}")
    (report,) = fleet("doctor", "--json", env=env).records
    assert report["coordinator"]["clock_ahead_ms"] == pytest.approx(offset * 1000, abs=30_000)
    shown = fleet("doctor", env=env)
    assert shown.status != 0 and f"60 minutes {words} this host's" in shown.stdout


def test_doctor_says_why_there_would_be_no_lease(fleet):
    hold(fleet, "--node-range=0-0")
    for flag, code in [
        ("--node-range=0-0", "NODES_EXHAUSTED"),
        ("--layout=twitter", "INVALID_CONFIG"),
        ("--on-clock-back=ignore", "INVALID_CONFIG"),
    ]:
        result = fleet("doctor", flag)
        assert result.status == fleet("new", flag).status != 0
        assert code in result.stdout


@pytest.mark.parametrize(("policy", "is_safe"), [("noeviction", True), ("allkeys-lru", False)])
def test_doctor_checks_the_eviction_policy(rimeid, policy, is_safe):
    with Redis("--maxmemory", "64mb", "--maxmemory-policy", policy) as server:
        assert join(rimeid, server.url)("lease", "init").status == 0
        found = rimeid("doctor", "--json").record["coordinator"]
        assert found["eviction_policy"] == policy
        assert any("eviction" in warning for warning in found["warnings"]) != is_safe
        assert any(line.split() == ["eviction", policy] for line in rimeid("doctor").lines)


CALLS = ["lease init", "new", "lease list", "lease list --json", "doctor", "doctor --json"]


def outputs(rimeid, *flags):
    results = [rimeid(*call.split(), *flags) for call in CALLS]
    for result in results:
        assert PASSWORD not in result.stdout + result.stderr, result
    return results


def test_no_output_shows_a_redis_password(rimeid):
    with Redis("--requirepass", PASSWORD) as server:
        join(rimeid, f"redis://:{PASSWORD}@{server.address}")
        assert {result.status for result in outputs(rimeid)} == {0}
        wrong = f"--coordinator=redis://someone:{PASSWORD}-not@{server.address}"
        assert all(result.status for result in outputs(rimeid, wrong))
        server.kill()
        for result in outputs(rimeid):
            assert result.status == 1
            assert "COORDINATOR_UNAVAILABLE" in result.stdout + result.stderr


def test_no_output_shows_an_etcd_password(rimeid):
    with Etcd("--bcrypt-cost=4") as server:
        server.ask("user", "add", f"root:{PASSWORD}")
        server.ask("auth", "enable")
        join(rimeid, f"etcd://root:{PASSWORD}@{server.address}")
        assert {result.status for result in outputs(rimeid)} == {0}
        wrong = f"--coordinator=etcd://root:{PASSWORD}-not@{server.address}"
        assert all(result.status for result in outputs(rimeid, wrong))


@pytest.mark.parametrize(
    "call",
    [
        "{url}",
        "new {url}",
        "new -n {url}",
        "new --cordinator {url}",
        "new --cordinator={url}",
        "lease {url}",
        "lease list {url}",
        "doctor --coordinator {url}/not/a/database",
        "doctor --coordinator x{url}",
        "new --config {url}",
        "new --config config.toml",
    ],
)
def test_a_wrong_call_shows_no_password(rimeid, redis, call):
    url = f"redis://:{PASSWORD}@{redis.address}"
    rimeid.config(f"coordinator = {url}".encode(), "config.toml")
    result = rimeid(*call.format(url=url).split())
    assert result.status == 2
    assert PASSWORD not in result.stdout + result.stderr
