"""Flyway and drizzle-kit, each around a live holder."""

import re
import subprocess
from pathlib import Path

import pytest

from tests.fleet.bystander import undisturbed_holder
from tests.servers import DEADLINE_S

ROOT = Path(__file__).resolve().parents[2]
MANUAL = (ROOT / "docs/sql.md").read_text()
MIGRATE = """
class Migrate {
  public static void main(String[] arguments) {
    var settings = new java.util.HashMap<String, String>();
    for (String it : arguments) settings.put("flyway." + it.split("=")[0], it.split("=", 2)[1]);
    org.flywaydb.core.Flyway.configure().configuration(settings).load().migrate();
  }
}
"""
SCHEMA = """
import {{ bigint, {0}Table }} from "drizzle-orm/{0}-core";
export const orders = {0}Table("orders", {{ id: bigint({{ mode: "bigint" }}).primaryKey() }});
"""


def run(command, folder, env):
    pipes = {"stdin": subprocess.DEVNULL, "capture_output": True, "text": True}
    done = subprocess.run(command, cwd=folder, env=env, timeout=DEADLINE_S, check=False, **pipes)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_flyway_runs_the_first_migration(database, env, tmp_path):
    url = database.url("jdbc:postgresql" if database.is_postgres else "jdbc:mariadb")
    (tmp_path / "sql").mkdir()
    (tmp_path / "sql/V1__orders.sql").write_text("CREATE TABLE orders (id BIGINT PRIMARY KEY);")
    (tmp_path / "Migrate.java").write_text(MIGRATE)
    settings = [] if database.is_postgres else re.findall(r"`(baseline\w+=\w+)`", MANUAL)
    command = ["java", "-cp", f"{ROOT}/build/recipes/drivers/*", "Migrate.java", f"url={url}"]
    env |= {"REDGATE_DISABLE_TELEMETRY": "true"}
    with undisturbed_holder(url, tmp_path):
        run([*command, "locations=filesystem:sql", *settings], tmp_path, env)
    assert database.run("SELECT count(*) FROM orders") == [0]


@pytest.mark.parametrize(
    ("database", "has_older_table"),
    [("postgresql", False), ("postgresql", True), ("mariadb", False)],
    indirect=["database"],
)
def test_drizzle_kit_pushes_only_its_own_schema(database, env, tmp_path, has_older_table):
    dialect, core = ("postgresql", "pg") if database.is_postgres else ("mysql", "mysql")
    url, modules = database.url(dialect), ROOT / "recipes/node/node_modules"
    setting = "" if database.is_postgres else re.search(r"`(tablesFilter.*?)`", MANUAL)[1]
    if has_older_table:
        database.run((ROOT / "core/tests/fixtures/version-1-leases-postgres.sql").read_text())
    (tmp_path / "node_modules").symlink_to(modules)
    (tmp_path / "schema.ts").write_text(SCHEMA.format(core))
    (tmp_path / "drizzle.config.ts").write_text(
        f'export default {{ dialect: "{dialect}", schema: "schema.ts", '
        f'dbCredentials: {{ url: "{url}" }}, {setting} }};'
    )
    with undisturbed_holder(url, tmp_path):
        if has_older_table:
            database.run(re.search(r"```text\n(CREATE SCHEMA.*?)```", MANUAL, re.DOTALL)[1])
        said = run([modules / ".bin/drizzle-kit", "push", "--force", "--verbose"], tmp_path, env)
    assert database.run("SELECT count(*) FROM orders") == [0]
    assert "rimeid" not in said
