import re
import shutil
import socket
import sqlite3
import time
from contextlib import closing
from urllib.parse import urlsplit

import pytest

from fillcheck.server import address_of
from tests.support.people import PASSWORD
from tests.support.servers import run_fillcheck, serving
from tests.support.timestamps import timestamp_server as timestamp_server
from tests.system.released import copy_released, query
from tests.system.visitor import Visitor

pytestmark = pytest.mark.system

HTTPS = {"FILLCHECK_URL": "https://fillcheck.example/"}


@pytest.fixture(scope="module")
def migrated(tmp_path_factory):
    data = tmp_path_factory.mktemp("migrated")
    assert run_fillcheck("migrate", data=data).returncode == 0
    return data


@pytest.fixture
def data(migrated, tmp_path):
    return shutil.copytree(migrated, tmp_path / "data")


def refusal(*arguments, **options):
    done = run_fillcheck(*arguments, **options)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    return done.stderr


def test_an_empty_installation_is_set_up_once_and_keeps_its_logins_over_a_restart(tmp_path):
    with serving(data=tmp_path) as server:
        visitor = Visitor(server)
        assert visitor.get("/healthz").text == "ok\n"
        assert visitor.get("/login/", {"Host": "other.example"}).status == 400
        assert visitor.set_up().headers["Location"] == "/"
    assert server.process.returncode == 0
    with serving(data=tmp_path) as visitor.server:
        assert "/setup/" not in visitor.server.output
        assert "Example Department" in visitor.get("/department/").text
    assert not list(tmp_path.glob("before-upgrade*"))


def test_on_a_network_it_answers_to_any_name_and_static_files_are_revalidated(data):
    with serving("serve", "--host", "127.0.0.2", data=data) as server:
        visitor = Visitor(
            server, {"Host": "laptop.example:8000", "Origin": "http://laptop.example:8000"}
        )
        assert visitor.set_up().status == 302
        assert "unencrypted" in server.output
        style = visitor.get("/static/css/site.css")
        assert "max-age=0" in style.headers["Cache-Control"]
        assert (
            visitor.get("/static/css/site.css", {"If-None-Match": style.headers["ETag"]}).status
            == 304
        )


def test_the_printed_address_is_one_that_a_browser_opens():
    assert address_of("0.0.0.0", 80) == "http://localhost:80"
    assert address_of("::1", 80) == "http://[::1]:80"


def test_behind_a_proxy_everything_but_the_health_check_is_https(data):
    with serving(data=data, env=HTTPS) as server:
        assert server.setup_url.startswith("https://fillcheck.example/setup/")
        assert Visitor(server).get("/healthz").status == 200
        assert (
            Visitor(server).get("/login/").headers["Location"] == "https://fillcheck.example/login/"
        )
        proxied = Visitor(
            server, {"X-Forwarded-Proto": "https", "Origin": "https://fillcheck.example"}
        )
        assert "max-age=31536000" in proxied.set_up().headers["Strict-Transport-Security"]
        assert proxied.cookies["fillcheck_session"]["secure"]
        assert proxied.cookies["csrftoken"]["secure"]


def test_the_deployment_check_is_clean_behind_https(data):
    done = run_fillcheck("check", "--deploy", "--fail-level", "WARNING", data=data, env=HTTPS)
    assert done.returncode == 0, done.stderr


def test_only_its_owner_reads_the_data_even_in_a_folder_that_others_may_enter(tmp_path):
    (folder := tmp_path / "shared").mkdir(mode=0o755)
    with serving(data=folder):
        modes = {file.name: file.stat().st_mode & 0o777 for file in folder.iterdir()}
    assert (modes["fillcheck.sqlite3"], set(modes.values())) == (0o600, {0o600})


def test_a_port_in_use_is_named(data):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is in use" in refusal("serve", "--port", port, data=data)


def test_a_missing_pango_is_named(data, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import cffi\n"
        "found = cffi.FFI.dlopen\n"
        "cffi.FFI.dlopen = lambda ffi, name, *flags: "
        "found(ffi, name.replace('pango', 'absent'), *flags)\n"
    )
    assert "Pango" in refusal("serve", "--port", 0, data=data, env={"PYTHONPATH": str(tmp_path)})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("FILLCHECK_URL", "fillcheck.example/path"),
        ("FILLCHECK_SECRET_KEY", "hidden"),
        ("DATABASE_URL", "postgres://name:hidden@127.0.0.1:port/name"),
        ("DATABASE_URL", "hidden"),
    ],
)
def test_a_wrong_variable_is_named_without_its_value(data, name, value):
    line = refusal("serve", "--port", 0, data=data, env={name: value})
    assert name in line
    assert "hidden" not in line


def test_a_database_from_a_newer_release_is_refused(data):
    with closing(sqlite3.connect(data / "fillcheck.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations VALUES (999, 'accounts', '9999_x', '2030-01-01')"
        )
    assert "newer release" in refusal("serve", "--port", 0, data=data)


def test_an_older_database_is_copied_before_it_is_migrated(data):
    def has_sessions(file):
        with closing(sqlite3.connect(file)) as database:
            return ("django_session",) in list(database.execute("SELECT name FROM sqlite_master"))

    run_fillcheck("migrate", "sessions", "zero", data=data)
    with serving(data=data) as server:
        (copy,) = data.glob("before-upgrade-*")
        assert str(copy) in server.output
    assert (has_sessions(copy), has_sessions(data / "fillcheck.sqlite3")) == (False, True)


def test_the_only_admin_gets_back_in_from_the_console(data):
    with serving(data=data) as server:
        Visitor(server).set_up()
        password = re.search(
            r"password (\w+)", run_fillcheck("recover", "Admin", data=data).stdout
        )[1]
        visitor = Visitor(server)
        visitor.send_form("/login/", username="admin", password=password)
        assert urlsplit(visitor.get("/").headers["Location"]).path == "/account/password/"


def test_a_signing_that_is_under_way_is_finished_before_the_server_stops(
    tmp_path, timestamp_server
):
    def slow_stamp(request):
        server.process.terminate()
        time.sleep(7)  # waitress by itself waits for 5
        return timestamp_server.stamp(request)

    timestamp_server.answer = slow_stamp
    service = f"UPDATE accounts_department SET timestamp_url = '{timestamp_server.url}'"
    query(copy_released(tmp_path), service)
    with serving(data=tmp_path) as server:
        supervisor, path = Visitor(server), "/inspections/3/review/"
        supervisor.send_form("/login/", username="supervisor", password=PASSWORD)
        [(revision,)] = query(tmp_path, "SELECT revision FROM inspections_inspection WHERE id = 3")

        assert supervisor.send_form(path, revision=revision, password=PASSWORD).status == 302

        assert server.process.wait(30) == 0
    assert query(tmp_path, "SELECT count(*) FROM inspections_report") == [(3,)]
