"""Child processes that start quickly, because the large libraries are imported only once."""

import multiprocessing
import os
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

ResultT = TypeVar("ResultT")

CONTEXT = multiprocessing.get_context("forkserver")
CONTEXT.set_forkserver_preload(
    [
        *("django.contrib.auth.hashers", "django.core.wsgi", "django.db.migrations.executor"),
        *("django.forms", "psycopg", "waitress", "numpy", "scipy.special", "weasyprint"),
        *("metrology.evaluation", "budgets.sealing.signature", "pyhanko.sign.signers"),
    ]
)


def enter(environment: Mapping[str, str]) -> None:
    os.environ.clear()
    os.environ.update(environment, DJANGO_SETTINGS_MODULE="fillcheck.settings")


def child_for(environment: Mapping[str, str]) -> ProcessPoolExecutor:
    """A process of its own, where Django is set up for that installation."""
    return ProcessPoolExecutor(1, CONTEXT, _set_up, (environment,))


def in_child(
    environment: Mapping[str, str], work: Callable[..., ResultT], *arguments: Any
) -> ResultT:
    with child_for(environment) as child:
        return child.submit(work, *arguments).result()


def _set_up(environment: Mapping[str, str]) -> None:
    import django

    enter(environment)
    django.setup()
