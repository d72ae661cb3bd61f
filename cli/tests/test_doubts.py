"""Where uniqueness rests on luck: a warning, a line in `doctor`, and a refusal under strict."""

import functools
import re
import shlex
import sys

import pytest
from command import ROOT, clock, time_of
from machine import Machine


def assert_doubted(run, words):
    result = run("new")
    assert len(result.ids) == 1
    assert result.stderr.count("warning") == 1 and words in result.stderr, result
    assert "RIMEID_NODE" in result.stderr
    assert words in run("new", "--kind=hybrid").stderr
    run("new", "--strict").assert_fails(2, "INVALID_CONFIG", words)

    shown = run("doctor")
    assert shown.status == 0
    assert re.search(f"^warning +.*{re.escape(words)}", shown.stdout, re.MULTILINE), shown
    checked = run("doctor", "--strict", "--json")
    (report,) = checked.records
    assert (checked.status, report["healthy"], report["scope"]) == (1, False, "host")
    assert report["problem"]["code"] == "INVALID_CONFIG" and words in report["doubts"][0]


def assert_certain(run, *arguments):
    result = run("new", "--strict", *arguments)
    assert (result.status, result.stderr) == (0, "")
    assert run("doctor", "--strict", "--json", *arguments).record["doubts"] == []


@pytest.mark.parametrize(
    ("variable", "platform"),
    [
        ("LEGION_SERVICE_HOST", "Azure Functions"),
        ("FUNCTIONS_WORKER_RUNTIME", "Azure Functions"),
        ("CLOUD_RUN_WORKER_POOL", "Cloud Run"),
        ("DATABRICKS_RUNTIME_VERSION", "Databricks"),
        ("SPARK_AUTH_SOCKET_TIMEOUT", "Spark"),
        ("RAY_JOB_ID", "Ray"),
        ("__DASK_PARENT_PID", "Dask"),
        ("SLURM_JOB_ID", "Slurm"),
    ],
)
def test_no_node_on_a_platform_with_many_hosts(rimeid, variable, platform):
    run = functools.partial(rimeid, env={variable: "1"})
    assert_doubted(run, platform)
    assert_certain(run, "--node=0")


@pytest.mark.parametrize(
    ("config", "blank"),
    [
        ({"node": None}, "node"),
        ({"machineId": None}, "node"),
        ({"datacenter": 2, "worker": None}, "worker"),
        ({"datacenter": None, "worker": 2}, "datacenter"),
        ({"coordinator": None}, "coordinator"),
    ],
)
def test_a_null_that_a_template_left(rimeid, config, blank):
    assert_doubted(lambda *words: rimeid(*words, *rimeid.config(config)), f"{blank} is null")
    assert_certain(rimeid, *rimeid.config(config), "--node=3")


def test_a_null_that_changes_no_node_is_no_doubt(rimeid):
    nulls = rimeid.config({"layout": {"tick_ms": None}, "comment": None, "node": None})
    assert_certain(functools.partial(rimeid, env={"RIMEID_NODE": "3"}), *nulls)


@pytest.mark.parametrize("option", ["node", "coordinator"])
def test_a_variable_that_expanded_to_nothing(rimeid, option):
    run = functools.partial(rimeid, env={f"RIMEID_{option.upper()}": ""})
    assert_doubted(run, f"{option} is null or empty")


def in_namespaces(rimeid, flags, script):
    under = ["unshare", flags, "sh", "-ec", f'{script}; exec "$@"', "sh"]
    return functools.partial(rimeid, under=under)


@pytest.mark.parametrize("hostname", ["ip-10-0-1-23", "ip-10-0-2-23.ec2.internal"])
def test_a_host_name_that_ends_in_no_ordinal(rimeid, hostname):
    rimeid.env["RIMEID_NODE"] = "hostname"
    assert_doubted(in_namespaces(rimeid, "-Uru", f"hostname {hostname}"), "no ordinal")
    assert_certain(in_namespaces(rimeid, "-Uru", "hostname web-23"))


def test_an_address_in_a_subnet_that_is_wider_than_the_node(rimeid):
    rimeid.env["RIMEID_NODE"] = "ip"
    # The address exists only in a network namespace of its own, and nothing is sent.
    assert_doubted(in_namespaces(rimeid, "-Urn", "ip address add 10.1.6.9/16 dev lo"), "wider")
    assert_certain(in_namespaces(rimeid, "-Urn", "ip address add 10.1.6.9/22 dev lo"))


@pytest.fixture
def bare(rimeid):
    """A root that shows no sign of a container, whatever the tests run in."""
    machine = Machine(rimeid)
    del machine.env["RIMEID_NODE"]
    programs = shlex.join([str(ROOT), sys.base_prefix])
    machine.mounts += [
        "mkdir -p root; mount -t tmpfs none root; mkdir root/proc root/run",
        f'for it in /bin /lib /lib64 /usr /etc /dev /var /tmp {programs} "$PWD"; do',
        '  if test -e "$it"; then mkdir -p "root$it"; mount --rbind "$it" "root$it"; fi',
        "done",
    ]
    machine.under = ["unshare", "--root=root"]
    return machine


@pytest.mark.parametrize("file", ["/.dockerenv", "/run/.containerenv"])
def test_no_node_in_a_container(bare, file):
    assert_certain(bare)
    bare.mounts.append(f"touch root{file}")
    assert_doubted(bare, file)
    assert_certain(bare, "--node=0")
    assert_certain(bare, f"--state-dir={bare.home}")
    assert file in bare("new", f"--state-dir={bare.home}", "--shared=false").stderr


def test_a_container_that_leaves_no_file_is_known_by_its_namespaces(bare):
    bare.mounts.append("mount --rbind /proc root/proc")
    bare.under.append("--uts")
    assert_doubted(bare, "it has its own")
    assert_certain(functools.partial(bare, env={"INVOCATION_ID": "a hardened service"}))


def test_a_bad_value_is_still_a_wrong_call_to_doctor(rimeid):
    assert rimeid("doctor", "--strict", "--node=1024").status == 2
    assert rimeid("doctor", "--strict=perhaps").status == 2


@pytest.mark.parametrize(("spread", "is_safer"), [([], True), (["--spread=false"], False)])
def test_containers_that_ignore_the_warning_seldom_start_a_tick_alike(rimeid, spread, is_safer):
    def first_id(container):
        stopped = clock("2026-06-01 00:00:00")
        state = f"--state-dir={rimeid.folder / str(container)}"
        return rimeid("new", state, *spread, env=stopped).ids[0]

    ids = [first_id(container) for container in range(12)]
    assert len(set(map(time_of, ids))) == 1
    assert len(set(ids)) > 8 if is_safer else len(set(ids)) == 1
