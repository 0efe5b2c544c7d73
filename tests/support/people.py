"""A department, and a user of each role."""

import pytest
from django.test import Client

from accounts.models import Department, User
from tests.support import PASSWORD


def make_user(username, *roles):
    user = User(username=username, name=f"Example {username}", **{f"is_{r}": True for r in roles})
    user.set_password(PASSWORD)
    user.save()
    return user


def client_of(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


@pytest.fixture
def department(db):
    return Department.objects.create(pk=1, name="Example Department", time_zone="Europe/Berlin")


@pytest.fixture
def inspector(department):
    return make_user("inspector", "inspector")


@pytest.fixture
def colleague(department):
    return make_user("colleague", "inspector")


@pytest.fixture
def supervisor(department):
    return make_user("supervisor", "supervisor")


@pytest.fixture
def admin(department):
    return make_user("admin", "admin")
