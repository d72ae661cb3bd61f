"""A site around the Django recipe, which behaves as the other recipes' programs do."""

import os
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

import django
import pymysql
from django.conf import settings
from django.core.management import call_command
from django.utils import timezone

pymysql.install_as_MySQLdb()
url = urlsplit(os.environ["DATABASE_URL"])
place = {"HOST": url.hostname, "PORT": url.port, "USER": url.username, "NAME": url.path[1:]}
settings.configure(
    INSTALLED_APPS=["django_shop"],
    DATABASES={"default": {"ENGINE": f"django.db.backends.{url.scheme}", **place}},
    # In the working folder, which is the test's.
    MIGRATION_MODULES={"django_shop": "shop_migrations"},
)
Path("shop_migrations").mkdir(exist_ok=True)
Path("shop_migrations/__init__.py").touch()
django.setup()
call_command("makemigrations", "django_shop", verbosity=0)
call_command("migrate", verbosity=0)

orders = django.apps.apps.get_model("django_shop.Order")
orders.objects.create(item="tea")
for order in orders.made_between(timezone.now() - timedelta(hours=1), timezone.now()):
    print(order.id, order.item)
