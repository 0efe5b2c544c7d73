"""`fillcheck serve` on a port of its own, to be killed and started again."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.request import ProxyHandler, build_opener

from tests.support.processes import CONTEXT, enter
from tests.support.servers import free_port

PATIENCE_SECONDS = 120


class Fuse(NamedTuple):
    """Kills the worker so many statements after it inserts into `table`, or else between the
    commit and the answer. A kill from outside would hardly ever hit those milliseconds."""

    table: str
    statements: int
    instead: tuple[str, ...] = ()  # a command that it runs once in place of dying


class Node:
    def __init__(self, environment: Mapping[str, str], log: Path) -> None:
        self.environment, self.log, self.port = environment, log, free_port()
        self.process: Any = None
        self.assets: Path | None = None  # other templates and scripts than this release's

    def start(self, fuse: Fuse | None = None) -> None:
        arguments = (self.environment, self.port, self.log, fuse, self.assets)
        self.process = CONTEXT.Process(target=_serve, args=arguments, daemon=True)
        self.process.start()

    def wait_until_ready(self) -> None:
        wait_for(self._is_ready, "a node to start")

    def kill(self) -> None:
        if self.process:
            self.process.kill()
            self.process.join()

    def _is_ready(self) -> bool:
        if not self.process.is_alive():
            raise RuntimeError(f"A node has ended:\n{self.log.read_text()[-2000:]}")
        direct = build_opener(ProxyHandler({}))
        with suppress(OSError), direct.open(f"http://127.0.0.1:{self.port}/healthz", timeout=30):
            return True
        return False


def wait_for(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {PATIENCE_SECONDS} s for {what}.")
        time.sleep(0.02)


def _serve(
    environment: Mapping[str, str], port: int, log: Path, fuse: Fuse | None, assets: Path | None
) -> None:
    from fillcheck.cli import main

    enter(environment)
    with log.open("ab") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    if assets:
        from fillcheck import settings

        settings.ASSETS, settings.STATICFILES_DIRS = assets, [assets / "static"]
    if fuse:
        _fit(fuse)
    sys.argv = ["fillcheck", "serve", "--port", str(port)]
    main()


def _fit(fuse: Fuse) -> None:
    from django.db.backends.signals import connection_created

    burning = threading.local()

    spent = threading.Event()

    def die() -> None:
        if not fuse.instead:
            os.kill(os.getpid(), signal.SIGKILL)
        elif not spent.is_set():
            spent.set()
            subprocess.run(fuse.instead, check=True)

    def watch(execute: Any, sql: str, parameters: Any, many: bool, context: Any) -> Any:
        result = execute(sql, parameters, many, context)
        if hasattr(burning, "left"):
            burning.left -= 1
        elif sql.startswith(f'INSERT INTO "{fuse.table}"'):
            burning.left = fuse.statements
            context["connection"].on_commit(die)
        if getattr(burning, "left", None) == 0:
            die()
        return result

    connection_created.connect(
        lambda connection, **_: connection.execute_wrappers.append(watch), weak=False
    )
