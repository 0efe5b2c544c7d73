"""The real `fillcheck serve`, in a process of its own on a free loopback port."""

import os
import re
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

FILLCHECK = (sys.executable, "-m", "fillcheck")
PATIENCE_SECONDS = 180
_RUNNING = re.compile(r"running at (http://\S+)/ ")


@dataclass
class Server:
    process: subprocess.Popen
    data: Path
    console: Path
    url: str = ""

    @property
    def output(self):
        """All that it has printed so far."""
        return self.console.read_text()

    @property
    def setup_url(self):
        return re.search(r"\S+/setup/\S+", self.output)[0]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def environment(data, **more):
    """Nothing of the tests' settings, or of a developer's own installation."""
    ours = ("FILLCHECK_", "DJANGO_", "DATABASE_URL", "PYTHONPATH")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return inherited | {"FILLCHECK_DATA": str(data)} | more


def run_fillcheck(*arguments, data, env=None, program=FILLCHECK):
    """A command that ends by itself."""
    return subprocess.run(
        [*program, *map(str, arguments)],
        env=environment(data, **env or {}),
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
        cwd=tempfile.gettempdir(),
    )


@contextmanager
def serving(command="serve", *options, data=None, port=0, env=None, program=FILLCHECK):
    """Gives a `Server` that is ready. Without `data` it gets a scratch folder."""
    with tempfile.TemporaryDirectory(prefix="fillcheck-server-") as scratch:
        data, console = Path(data or f"{scratch}/data"), Path(scratch, "console.txt")
        with console.open("ab") as output:
            process = subprocess.Popen(
                [*program, command, "--port", str(port), *options],
                env=environment(data, **env or {}),
                cwd=scratch,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )
        try:
            server = Server(process, data, console)
            server.url = _wait_for_address(server)
            yield server
        finally:
            process.terminate()
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def _wait_for_address(server):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := _RUNNING.search(server.output)):
        if server.process.poll() is not None or time.monotonic() > deadline:
            raise RuntimeError(f"The server did not start:\n{server.output}")
        time.sleep(0.05)
    return found[1]
