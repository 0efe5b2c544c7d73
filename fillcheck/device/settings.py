"""The settings in a browser's worker. It has no logins, no sessions and no other threads."""

from fillcheck.settings import *  # noqa: F403
from fillcheck.settings import TEMPLATES

ON_DEVICE = True
INSTALLED_APPS = [
    *("inspections", "budgets", "instruments", "accounts", "common"),
    *("django.contrib.auth", "django.contrib.contenttypes", "crispy_forms", "crispy_bootstrap5"),
]
MIDDLEWARE = []
ROOT_URLCONF = "fillcheck.device.urls"
TEMPLATES = [TEMPLATES[0] | {"OPTIONS": {}}]
LOGGING = {}
DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": "/tmp/copy.sqlite3",  # in the worker's memory
        # A copy refers to rows that it does not hold. What must last is in the journal.
        "OPTIONS": {
            "init_command": "PRAGMA foreign_keys=OFF; PRAGMA journal_mode=MEMORY; "
            "PRAGMA synchronous=OFF; PRAGMA locking_mode=EXCLUSIVE"
        },
    }
}
