import json
import resource
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlsplit

import psycopg
import pytest

from fillcheck.server import THREADS
from tests.support.people import PASSWORD
from tests.support.postgres import postgres
from tests.support.servers import run_fillcheck, serving
from tests.system.visitor import Visitor

pytestmark = pytest.mark.system

SECRET = "one secret for every node of these tests"


@pytest.fixture
def database():
    with postgres() as server:
        yield server


def node_on(database):
    return serving(env={"DATABASE_URL": database.url, "FILLCHECK_SECRET_KEY": SECRET})


def test_two_nodes_that_start_together_migrate_once_and_share_their_logins(database):
    with ExitStack() as nodes:
        with ThreadPoolExecutor() as pool:
            first, second = pool.map(nodes.enter_context, [node_on(database), node_on(database)])
        visitor = Visitor(first)
        visitor.set_up()
        visitor.server = second
        assert visitor.get("/department/").status == 200
    with psycopg.connect(database.url) as connection:
        applied = connection.execute("SELECT app, name FROM django_migrations").fetchall()
    assert len(applied) == len(set(applied)) > 0


def test_while_the_database_is_down_users_are_told_and_then_work_goes_on(database, tmp_path):
    with node_on(database) as server:
        visitor = Visitor(server)
        visitor.set_up()
        database.stop("immediate")
        page = visitor.get("/account/")
        assert page.status == visitor.get("/healthz").status == 503
        assert "The database does not answer" in page.text
        answer = visitor.get("/account/", {"Accept": "application/json"})
        assert "does not answer" in json.loads(answer.text)["error"]
        link = urlsplit(server.setup_url).path
        assert visitor.get(link).status == 503
        late = run_fillcheck(
            "serve", "--port", 0, data=tmp_path, env={"DATABASE_URL": database.url}
        )
        assert late.stderr.startswith("The database cannot be used")

        for recover in (database.start, database.restart):
            recover()
            assert {visitor.get("/account/").status for _ in range(2 * THREADS)} == {200}
        assert server.output.count(link) == 1  # where it was printed on purpose
        for unwanted in (database.password, SECRET, PASSWORD, "Traceback"):
            assert unwanted not in server.output + late.stderr


def test_while_nothing_can_be_written_users_are_told_and_then_work_goes_on():
    with serving() as server:
        admin = Visitor(server)
        admin.set_up()
        limits = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (4096, limits[1]))
        refused = [
            admin.send_form("/account/", language="de"),
            Visitor(server).send_form("/login/", username="admin", password=PASSWORD),
        ]
        assert [(page.status, "disk is full" in page.text) for page in refused] == [(503, True)] * 2

        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, limits)
        assert '<html lang="en">' in admin.get("/account/").text
        assert admin.send_form("/account/", language="de").status == 302
