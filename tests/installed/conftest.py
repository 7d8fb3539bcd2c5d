"""Real installations with real servers: on SQLite, or with TEST_DATABASE_URL on PostgreSQL."""

import os
import time
import uuid
from urllib.parse import urlsplit

import psycopg
import pytest

from benchmarks.installation import Installation

POSTGRESQL = os.environ.get("TEST_DATABASE_URL")


@pytest.fixture
def install(tmp_path):
    databases = []

    def administer(statement):
        with psycopg.connect(POSTGRESQL, autocommit=True) as connection:
            connection.execute(statement)

    def install(on_sqlite=not POSTGRESQL, **variables):
        name = f"test_{uuid.uuid4().hex}"
        if not on_sqlite:
            administer(f"CREATE DATABASE {name}")
            databases.append(name)
            variables["DATABASE_URL"] = urlsplit(POSTGRESQL)._replace(path=f"/{name}").geturl()
        return Installation(tmp_path / name, variables)

    yield install
    for name in databases:
        administer(f"DROP DATABASE {name} WITH (FORCE)")


def until(found, seconds=120):
    deadline = time.monotonic() + seconds
    while not (answer := found()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return answer
