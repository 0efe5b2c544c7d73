"""An installation for one trial: its database, its nodes, and what they hold afterwards."""

import secrets
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg

from tests.support.nodes import Node
from tests.support.postgres import Postgres, postgres
from tests.support.processes import in_child
from tests.support.servers import environment, run_fillcheck
from tests.support.stock import Stock, make_stock

POSTGRESQL, SQLITE = ENGINES = ("PostgreSQL", "SQLite")


@dataclass
class Site:
    data: Path
    variables: dict[str, str]
    database: Postgres | None
    nodes: list[Node]

    def fill(self, *, inspectors: int, drafts_each: int, supervisors: int, submitted: int) -> Stock:
        numbers = (inspectors, drafts_each, supervisors, submitted)
        return in_child(self.nodes[0].environment, make_stock, *numbers)

    def open(self, **numbers: int) -> Stock:
        """Fill the database, and start the nodes together."""
        stock = self.fill(**numbers)
        for node in self.nodes:
            node.start()
        for node in self.nodes:
            node.wait_until_ready()
        return stock

    def rows(self, query: str) -> list[tuple[Any, ...]]:
        """Straight from the database, past all of Fillcheck's code."""
        if self.database:
            with psycopg.connect(self.database.url) as connection:
                return connection.execute(query).fetchall()
        with closing(sqlite3.connect(self.data / "fillcheck.sqlite3")) as file:
            return file.execute(query).fetchall()

    def command(self, *arguments: object) -> Any:
        return run_fillcheck(*arguments, data=self.data, env=self.variables)


@contextmanager
def site_on(engine: str, *, data: Path | None = None) -> Iterator[Site]:
    """Two nodes on PostgreSQL, one on SQLite."""
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fillcheck-stress-")))
        data, variables = data or scratch, {"FILLCHECK_SECRET_KEY": secrets.token_urlsafe(50)}
        database = stack.enter_context(postgres(durable=True)) if engine == POSTGRESQL else None
        if database:
            variables["DATABASE_URL"] = database.url
        nodes = [
            Node(environment(data, **variables), scratch / f"node-{number}.log")
            for number in range(2 if database else 1)
        ]
        for node in nodes:
            stack.callback(node.kill)
        yield Site(data, variables, database, nodes)
