"""Django's own commands, on a copy of the project in site/."""

import os
import re
import shutil
from pathlib import Path

import pytest

from tests.fleet.bystander import undisturbed_holder


@pytest.fixture
def manage(python, tmp_path):
    shutil.copytree(Path(__file__).with_name("site"), tmp_path, dirs_exist_ok=True)
    settings = {"DJANGO_SETTINGS_MODULE": "settings"}
    return lambda *words, **more: python("-m", "django", *words, **settings, **more)


def test_models_the_admin_and_the_api(manage, database_url, tmp_path):
    manage("makemigrations", "shop", DATABASE_URL=database_url)
    assert int(re.search(r"Ran (\d+) tests", manage("test", DATABASE_URL=database_url))[1]) > 20


def test_migrations_are_stable_and_commands_need_no_coordinator(
    manage, redis_that_is_down, tmp_path
):
    down = {"RIMEID_COORDINATOR": redis_that_is_down}
    manage("check", "--fail-level=WARNING", **down)
    manage("makemigrations", "shop", **down)
    manage("migrate", **down)
    # With other settings of rimeid's, too.
    manage("makemigrations", "--check", RIMEID_LAYOUT="twitter")

    migration = (tmp_path / "shop/migrations/0001_initial.py").read_text().replace('"', "'")
    assert "('id', rimeid.django.SnowflakeField(primary_key=True, serialize=False))" in migration
    assert "SnowflakeField(editable=True, primary_key=True, serialize=False)" in migration
    assert "default=rimeid.next_id" in migration and "default=rimeid.uuid7" in migration
    assert not re.search(r"rimeid[\w.]*\._", migration)

    save = "from shop.models import Customer; Customer().save()"
    assert "CoordinatorUnavailableError" in manage("shell", "-c", save, status=1, **down)


@pytest.mark.parametrize("database_url", ["postgresql", "mariadb"], indirect=True)
def test_migrations_and_a_flush_leave_the_leases_alone(manage, database_url, tmp_path):
    with undisturbed_holder(database_url, tmp_path):
        for words in ("makemigrations shop", "migrate", "flush --no-input", "migrate shop zero"):
            manage(*words.split(), DATABASE_URL=database_url)


COUNTING = """
from django.db import models
from rimeid.django import SnowflakeField
class Order(models.Model):
    {key}
class Line(models.Model):
    order = models.ForeignKey(Order, models.CASCADE)
"""
ADD_AND_SHOW = """
from notes.models import Line, Order
Line.objects.create(order=Order.objects.create())
print(*Line.objects.order_by("order__id").values_list("order__id", flat=True))
"""


def test_a_key_that_counted_up_becomes_a_snowflake(python, database_url, tmp_path):
    shutil.copy(Path(__file__).with_name("site") / "settings.py", tmp_path)
    with (tmp_path / "settings.py").open("a") as settings:
        settings.write("INSTALLED_APPS = ['notes']\ndel AUTH_USER_MODEL, ROOT_URLCONF\n")
    (tmp_path / "notes").mkdir()
    (tmp_path / "notes/__init__.py").touch()
    commands = "import django; from django.core.management import call_command as call\n"
    commands += "django.setup(); call('makemigrations', 'notes'); call('migrate')"
    for key in ("pass", "id = SnowflakeField(primary_key=True)"):
        (tmp_path / "notes/models.py").write_text(COUNTING.format(key=key))
        site = {"DJANGO_SETTINGS_MODULE": "settings", "DATABASE_URL": database_url}
        shown = python("-c", commands + ADD_AND_SHOW, **site)
    old, new = map(int, shown.splitlines()[-1].split())
    assert (old, new % 2**16) == (1, 7)


def test_it_needs_neither_settings_nor_the_rest_framework(python):
    python(
        "-c",
        """
import sys
sys.modules["rest_framework"] = None
from rimeid.django import SnowflakeField
import django, django.conf, django.db.models
django.conf.settings.configure()
django.setup()
class Order(django.db.models.Model):
    id = SnowflakeField(primary_key=True)
    class Meta:
        app_label = "shop"
assert Order().id < Order().id
""",
    )


@pytest.mark.parametrize("framework", ["django", "sqlalchemy", "pydantic"])
def test_an_import_builds_no_generator_and_loads_no_other_framework(framework, python, tmp_path):
    program = f"import sys, rimeid.{framework}; print(*sys.modules)"
    loaded = python("-c", program, RIMEID_NODE="nonsense", RIMEID_STATE_DIR="state").split()
    assert {"django", "sqlalchemy", "pydantic", "alembic"} & set(loaded) == {framework}
    assert os.listdir(tmp_path) == []
