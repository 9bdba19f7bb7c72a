"""Where a served market keeps its rows: in its data folder, or in a database of the run's PostgreSQL named after it."""

import hashlib
import os
import shutil
import sqlite3
from contextlib import closing

import psycopg

from tests.databases import SERVER_VARIABLE


def store_of(data):
    return InPostgresql(data) if SERVER_VARIABLE in os.environ else InSqlite(data)


class InSqlite:
    url = ""

    def __init__(self, data):
        self.data = data

    def create(self):
        """The market makes its own file."""

    def copy_from(self, data):
        shutil.copytree(data, self.data)

    def rows(self, query):
        with closing(sqlite3.connect(self.data / "market.sqlite3")) as connection:
            return connection.execute(query).fetchall()


class InPostgresql:
    def __init__(self, data):
        self.data = data
        self.name = f"market_{hashlib.sha256(bytes(data)).hexdigest()[:16]}"
        self.url = f"{os.environ[SERVER_VARIABLE].rpartition('/')[0]}/{self.name}"

    def create(self, template="template1"):
        with psycopg.connect(os.environ[SERVER_VARIABLE], autocommit=True) as connection:
            connection.execute(f"DROP DATABASE IF EXISTS {self.name}")
            connection.execute(f"CREATE DATABASE {self.name} TEMPLATE {template}")

    def copy_from(self, data):
        shutil.copytree(data, self.data)
        self.create(template=InPostgresql(data).name)

    def rows(self, query):
        with psycopg.connect(self.url) as connection:
            return connection.execute(query).fetchall()
