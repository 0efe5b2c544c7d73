"""The Docker files, as far as they can be tried without a Docker engine."""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

from tests.support.postgres import postgres
from tests.support.servers import free_port, run_fillcheck, serving
from tests.system.visitor import Visitor

pytestmark = pytest.mark.system

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
HEALTH_CHECK, ENTRY = map(json.loads, re.findall(r"CMD (\[.*\])", DOCKERFILE))


def app_environment(database):
    """As Compose would fill it in, but with the database on loopback."""
    dotenv = {
        "FILLCHECK_HOST": "fillcheck.example",
        "FILLCHECK_SECRET_KEY": os.urandom(32).hex(),
        "POSTGRES_PASSWORD": database.password,
    }
    variables = {
        name: re.sub(r"\$\{(\w+):\?[^}]*\}", lambda found: dotenv[found[1]], value)
        for name, value in SERVICES["app"]["environment"].items()
    }
    url = variables["DATABASE_URL"].replace("@database/", f"@127.0.0.1:{database.port}/")
    assert url == database.url
    return variables


def test_the_entry_command_serves_and_the_health_check_follows_the_database(tmp_path):
    assert ENTRY == ["fillcheck", "serve", "--host", "0.0.0.0", "--port", "8000"]
    port = free_port()
    check = [sys.executable, *(part.replace("8000", str(port)) for part in HEALTH_CHECK[1:])]
    with postgres() as database:
        variables = app_environment(database) | {"DATABASE_URL": database.url}
        with serving(ENTRY[1], port=port, env=variables) as server:
            assert subprocess.run(check).returncode == 0
            proxied = {"X-Forwarded-Proto": "https", "Origin": "https://fillcheck.example"}
            assert Visitor(server, proxied | {"Host": "fillcheck.example"}).set_up().status == 302
            assert list(server.data.iterdir()) == []  # a node keeps nothing
            database.stop()
            assert subprocess.run(check).returncode == 1
    strict = ("check", "--deploy", "--fail-level", "WARNING")
    done = run_fillcheck(*strict, data=tmp_path, env=variables)
    assert done.returncode == 0, done.stderr


def test_the_image_does_not_run_as_root():
    assert int(re.findall(r"^USER (\S+)", DOCKERFILE, re.MULTILINE)[-1]) > 0


def test_no_secret_has_a_default_and_only_the_proxy_is_published():
    secrets = [
        value
        for service in SERVICES.values()
        for name, value in service["environment"].items()
        if re.search("PASSWORD|SECRET|DATABASE_URL", name)
    ]
    assert len(secrets) == 3
    assert all(re.search(r"\$\{\w+:\?", value) for value in secrets)
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["proxy"]


def test_the_build_context_holds_all_that_the_wheel_needs_and_no_more():
    lines = (ROOT / ".dockerignore").read_text().splitlines()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed = {*wheel["packages"], *wheel["force-include"], project["project"]["readme"]}
    assert "*" in lines
    assert {line[1:] for line in lines if line.startswith("!")} == needed | {
        "LICENSE",
        "pyproject.toml",
        "constraints.txt",
    }
