"""A PostgreSQL of its own on a free loopback port, removed afterwards.

`python -m tests.support.postgres pytest ARGS` runs a command with TEST_DATABASE_URL naming one.
"""

import os
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

from tests.support.servers import free_port


class Postgres:
    def __init__(self, folder, *, durable):
        self.folder, self.durable = Path(folder), durable
        self.port, self.password = free_port(), secrets.token_hex(16)
        self.url = self.url_of("fillcheck")

    def url_of(self, database):
        return f"postgres://fillcheck:{self.password}@127.0.0.1:{self.port}/{database}"

    def create_database(self, name):
        """Gives its URL."""
        with psycopg.connect(self.url_of("postgres"), autocommit=True) as connection:
            connection.execute(f'CREATE DATABASE "{name}"')
        return self.url_of(name)

    def initialise(self):
        (self.folder / "password").write_text(self.password)
        if os.geteuid() == 0:
            for path in (self.folder, self.folder / "password"):
                shutil.chown(path, "nobody")
        self._run(
            *("initdb", "--pgdata=data", "--username=fillcheck", "--pwfile=password"),
            *("--auth=scram-sha-256", "--encoding=UTF8", "--locale=C.UTF-8", "--no-sync"),
        )
        with (self.folder / "data" / "postgresql.conf").open("a") as configuration:
            configuration.write(
                f"port = {self.port}\nlisten_addresses = '127.0.0.1,127.0.0.2'\n"
                f"unix_socket_directories = ''\nfsync = {'on' if self.durable else 'off'}\n"
            )

    def start(self):
        self._run("pg_ctl", "start", "--pgdata=data", "--log=log", "--wait")

    def stop(self, mode="fast"):
        """The mode "immediate" is a crash: the next start recovers from the write-ahead log."""
        if (self.folder / "data" / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--pgdata=data", f"--mode={mode}", "--wait")

    def restart(self, mode="fast"):
        self.stop(mode)
        self.start()

    def _run(self, program, *arguments):
        done = subprocess.run(
            [_programs() / program, *arguments],
            cwd=self.folder,
            user="nobody" if os.geteuid() == 0 else None,  # PostgreSQL refuses to run as root
            capture_output=True,
            text=True,
        )
        if done.returncode:
            log = self.folder / "log"
            raise RuntimeError(f"{program}: {done.stderr}{log.read_text() if log.exists() else ''}")


@contextmanager
def postgres(*, durable=False):
    """`durable` waits for the disk as a real server does, which matters when measuring."""
    with tempfile.TemporaryDirectory(prefix="fillcheck-postgres-") as folder:
        server = Postgres(folder, durable=durable)
        try:
            server.initialise()
            server.start()
            server.create_database("fillcheck")
            yield server
        finally:
            server.stop()


def _programs():
    debian = sorted(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3])
    )
    initdb = debian[-1] if debian else shutil.which("initdb")
    if initdb is None:
        raise RuntimeError("PostgreSQL is not installed. `make test` installs it.")
    return Path(initdb).resolve().parent


def main(command):
    if not command:
        return "usage: python -m tests.support.postgres COMMAND [ARGS]"
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    with postgres() as server:
        env = os.environ | {"TEST_DATABASE_URL": server.url, "PATH": path}
        return subprocess.run(command, env=env).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
