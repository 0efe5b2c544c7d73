"""A disk that may be filled: a small one in memory, or else a limit on the size of files."""

import errno
import os
import resource
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psycopg

from tests.support.site import Site

MEGABYTES = 64
FILE_SIZE_LIMIT = 4096


@dataclass(frozen=True)
class Disk:
    folder: Path
    mounted: bool

    def __str__(self) -> str:
        return "tmpfs" if self.mounted else "file size limit"

    def take(self, site: Site) -> None:
        """PostgreSQL's tables go on this disk. Its log does not: without room for that it stops,
        which is the trial of the restarts."""
        if site.database:
            space = self.folder / "tables"
            space.mkdir()
            shutil.chown(space, site.database.folder.stat().st_uid)
            with psycopg.connect(site.database.url_of("postgres"), autocommit=True) as connection:
                connection.execute(f"CREATE TABLESPACE small LOCATION '{space}'")
                connection.execute("ALTER DATABASE fillcheck SET TABLESPACE small")

    @contextmanager
    def filled(self, site: Site) -> Iterator[None]:
        if self.mounted:
            ballast = self.folder / "ballast"
            _fill(ballast)
            yield
            ballast.unlink()
            return
        [node] = site.nodes
        usual = resource.prlimit(node.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(node.process.pid, resource.RLIMIT_FSIZE, (FILE_SIZE_LIMIT, usual[1]))
        yield
        resource.prlimit(node.process.pid, resource.RLIMIT_FSIZE, usual)


@contextmanager
def small_disk() -> Iterator[Disk]:
    with tempfile.TemporaryDirectory(prefix="fillcheck-disk-") as folder:
        if shutil.which("mount"):
            mount = ["mount", "-t", "tmpfs", "-o", f"size={MEGABYTES}m", "fillcheck-stress", folder]
            subprocess.run(mount, capture_output=True)
        disk = Disk(Path(folder), mounted=os.path.ismount(folder))
        try:
            yield disk
        finally:
            if disk.mounted:
                subprocess.run(["umount", "--lazy", folder], check=True)


def _fill(ballast: Path) -> None:
    with ballast.open("wb", buffering=0) as file:
        try:
            for _ in range(MEGABYTES + 1):  # never more, whatever this disk is
                file.write(bytes(1 << 20))
        except OSError as error:
            if error.errno != errno.ENOSPC:
                raise
