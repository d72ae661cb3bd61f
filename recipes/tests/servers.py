"""A PostgreSQL and a MariaDB on loopback, each with a data folder of its own."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path

import psycopg
import pymysql

DEADLINE_S = 120
HOST = "127.0.0.1"


class Server:
    def __init__(self):
        with socket.socket() as probe:
            probe.bind((HOST, 0))
            self.port = probe.getsockname()[1]

    @contextmanager
    def running(self):
        # Not under pytest's folder, which only its owner can enter.
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
            settings = {"cwd": folder, "stdout": log, "stderr": log}
            # Neither server runs as root.
            if os.geteuid() == 0:
                shutil.chown(folder, "nobody")
                settings["user"] = "nobody"
            prepare, serve = self.commands(folder)
            assert subprocess.run(prepare, **settings).returncode == 0, read(log)
            with subprocess.Popen(serve, **settings) as process:
                try:
                    self.wait_until_ready(process, log)
                    yield self
                finally:
                    process.send_signal(self.stop_signal)

    def wait_until_ready(self, process, log):
        deadline = time.monotonic() + DEADLINE_S
        while True:
            try:
                return self.connect(None).close()
            except (psycopg.OperationalError, pymysql.OperationalError):
                assert process.poll() is None and time.monotonic() < deadline, read(log)
                time.sleep(0.05)


def read(log):
    log.seek(0)
    return log.read().decode()


class PostgreSQL(Server):
    name, user, stop_signal = "postgresql", "shop", signal.SIGINT
    duplicate = psycopg.errors.UniqueViolation

    def commands(self, folder):
        tools = max(Path("/usr/lib/postgresql").glob("*/bin/initdb")).parent
        # A language's order of letters, as most installations have.
        locale = ["--locale=C.UTF-8", "--locale-provider=icu", "--icu-locale=en"]
        return (
            [tools / "initdb", "-D", "data", "-U", self.user, "-A", "trust", "--no-sync", *locale],
            [tools / "postgres", "-D", "data", "-F", "-h", HOST, "-p", str(self.port), "-k", ""],
        )

    def connect(self, database):
        place = {"host": HOST, "port": self.port, "dbname": database or "postgres"}
        return psycopg.connect(user=self.user, autocommit=True, **place)


class MariaDB(Server):
    name, user, stop_signal = "mariadb", "root", signal.SIGTERM
    duplicate = pymysql.IntegrityError

    def commands(self, folder):
        data = ["--no-defaults", f"--datadir={folder}/data", "--innodb-log-file-size=8M"]
        place = [f"--bind-address={HOST}", f"--port={self.port}", f"--socket={folder}/socket"]
        return (
            ["mariadb-install-db", *data, "--auth-root-authentication-method=normal"],
            ["/usr/sbin/mariadbd", *data, *place, "--character-set-server=utf8mb4"],
        )

    def connect(self, database):
        place = {"host": HOST, "port": self.port, "database": database}
        return pymysql.connect(user=self.user, autocommit=True, **place)


class Database:
    """A new, empty database on a server."""

    def __init__(self, server, name):
        self.server, self.name = server, name
        with closing(server.connect(None)) as connection:
            connection.cursor().execute(f"CREATE DATABASE {name}")
        self.connection = server.connect(name)

    def run(self, statement, values=None):
        cursor = self.connection.cursor()
        cursor.execute(statement, values)
        return [row[0] for row in cursor.fetchall()] if cursor.description else None

    def insert(self, table, rows):
        places = ", ".join(["%s"] * len(rows[0]))
        self.connection.cursor().executemany(f"INSERT INTO {table} VALUES ({places})", rows)

    def url(self, scheme):
        place = f"{HOST}:{self.server.port}/{self.name}"
        if scheme.startswith("jdbc:"):
            return f"{scheme}://{place}?user={self.server.user}"
        return f"{scheme}://{self.server.user}@{place}"
