"""The installation that release 1.0.0 left, as a scratch copy."""

import re
import shutil
import sqlite3
from contextlib import closing

from tests.released.make import SECRET
from tests.support.backups import RELEASED
from tests.support.people import PASSWORD
from tests.support.servers import run_fillcheck
from tests.system.visitor import Visitor

BACKUP = RELEASED / "backup.fillcheck"
WITH_SECRET = {"FILLCHECK_SECRET_KEY": SECRET}


def copy_released(data):
    data.mkdir(exist_ok=True)
    shutil.copyfile(RELEASED / "fillcheck.sqlite3", data / "fillcheck.sqlite3")
    (data / "secret-key").write_text(SECRET)
    return data


def succeed(*arguments, **options):
    done = run_fillcheck(*arguments, **options)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
    return done.stdout


def refusal(*arguments, **options):
    done = run_fillcheck(*arguments, **options)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    return done.stderr


def query(data, statement):
    with closing(sqlite3.connect(data / "fillcheck.sqlite3")) as database, database:
        return database.execute(statement).fetchall()


def sign_what_waits(server):
    """Gives the page that tells of it."""
    supervisor, path = Visitor(server), "/inspections/3/review/"
    supervisor.send_form("/login/", username="supervisor", password=PASSWORD)
    page = supervisor.get(path).text
    if not (revision := re.search(r'name="revision" value="(\d+)"', page)):
        return page
    answer = supervisor.send_form(path, revision=revision[1], password=PASSWORD)
    return (supervisor.get(answer.headers["Location"]) if answer.status == 302 else answer).text
