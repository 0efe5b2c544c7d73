"""The office's pages with 1 000 and with 100 000 inspections, the trail, and the largest exports.

`python -m tests.bench.office` works on a scratch SQLite database of its own.
"""

import os
import random
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from tests.support.timing import Figures, best_seconds

if TYPE_CHECKING:
    from django.test import Client

FEW, MANY = 1_000, 100_000
DAYS = 3650  # either register spans ten years
TRADERS = 500
PRODUCTS = ("Butter", "Honig", "Šećer", "Млеко", "Shampoo", "Müsli", "Olive oil", "Coffee")
GROUPS = ("Dairy", "Bakery", "Drinks", "Cosmetics", "Meat", "Sweets", "Paint", "Pet food")
VERDICTS = {"accepted": 80, "rejected": 10, "no-concern": 9, "follow-up": 1}

FIRST_PAGE = "register, first page"
PAGES = {
    FIRST_PAGE: "/inspections/",
    "search, a common word": "/inspections/?q=secer",
    "search, one lot": "/inspections/?q=L0000777",
    "register, rejected ones": "/inspections/?verdict=rejected",
    "register, sorted by trader": "/inspections/?sort=trader",
    "statistics, 12 months": "/statistics/",
    "statistics, ten years": "/statistics/?since=&until=",
    "traders": "/traders/",
    "start page": "/",
}
TRAIL_SEARCHES = {
    "first page": "",
    "an action that none has": "action=seal.retired",
    "a common word": "q=reading",
    "a word that none has": "q=nowhere",
}


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="fillcheck-bench-") as folder:
        client = _installation(folder)
        figures = Figures("The office (processor time, on SQLite)")
        _add_inspections(range(1, FEW + 1))
        few = {name: _measure(client, address) for name, address in PAGES.items()}
        _add_inspections(range(FEW + 1, MANY + 1))
        for name, address in PAGES.items():
            (before, queries_before), (seconds, queries) = few[name], _measure(client, address)
            figures.show(f"{name}: 100 000 inspections", 1000 * seconds, "ms")
            target = 2 if name == FIRST_PAGE else None
            figures.show("  times its time at 1 000", seconds / before, "×", at_most=target)
            if name == FIRST_PAGE:
                differing = abs(len(queries) - len(queries_before)) + sum(
                    one != other for one, other in zip(queries, queries_before, strict=False)
                )
                figures.show("  queries that differ from those at 1 000", differing, at_most=0)
        figures.show("records evaluated by these pages", _evaluations(client), at_most=0)
        _show_exports(figures, client, "100 000 rows", "/inspections/export")
        _show_import(figures)
        _show_trail(figures, client)
    figures.finish()


def _show_exports(figures: Figures, client: "Client", rows: str, address: str) -> None:
    seconds = {}
    for extension in ("csv", "xlsx"):
        start = time.process_time()
        response: Any = client.get(f"{address}.{extension}")
        size = sum(map(len, response.streaming_content))
        seconds[extension] = time.process_time() - start
        name = f"export of {rows} as {extension.upper()} ({size / 1e6:.0f} MB)"
        figures.show(name, seconds[extension], "s")
        figures.show("  peak memory of the whole process", _peak(), "MB", at_most=300)
    figures.show("  times the time of the CSV", seconds["xlsx"] / seconds["csv"], "×", at_most=3)


def _show_import(figures: Figures) -> None:
    """A preview does all the work of an import, and then undoes it."""
    from office.moving_in import LISTS
    from office.moving_in.lists import move_in

    def seconds_for(count: int) -> float:
        lines = (f"Example Firm {n};{n} Example Road;EX-{n};Hall {n}" for n in range(count))
        content = "\n".join(["Name;Address;Registration number;Site", *lines]).encode()

        def work() -> None:
            done = move_in(kind=LISTS["traders"], content=content, by=None, dry_run=True)
            assert done.counts["added"] == count

        return best_seconds(work, rounds=2)

    few, many = seconds_for(500), seconds_for(5000)
    figures.show("import of 5 000 traders, each with a site", many, "s")
    figures.show("  times the time of 500", many / few, "×", at_most=10)


def _show_trail(figures: Figures, client: "Client") -> None:
    from inspections.models import Inspection

    _add_entries(MANY)
    searches = TRAIL_SEARCHES | {"a report number": f"q={Inspection.objects.get(pk=1).number}"}
    for name, query in searches.items():
        seconds, _ = _measure(client, f"/department/trail/?{query}")
        figures.show(f"trail of 100 000 entries: {name}", 1000 * seconds, "ms")
    _show_exports(figures, client, "100 000 entries", "/department/trail/export")


def _add_entries(count: int) -> None:
    """Each inspection gets 50 readings. The hashes are made up, as no page checks them."""
    from django.utils import timezone

    from accounts.models import AuditEntry

    same = {"at": timezone.now(), "user_id": 1, "user_name": "Example Inspector"}
    for first in range(1, count + 1, FEW):
        AuditEntry.objects.bulk_create(
            AuditEntry(
                number=n,
                action="reading.entered",
                subject=f"inspection:{n // 50 + 1}",
                after={"kind": "gross", "position": n % 50 + 1, "value": f"{500 + n % 97 / 10}"},
                hash=uuid4().hex + uuid4().hex,
                **same,
            )
            for n in range(first, first + FEW)
        )


def _installation(folder: str) -> "Client":
    os.environ.pop("DATABASE_URL", None)  # it may be a real department's
    os.environ |= {"FILLCHECK_DATA": folder, "DJANGO_SETTINGS_MODULE": "fillcheck.settings"}
    import django

    django.setup()
    from django.core.management import call_command
    from django.test import Client

    from accounts.models import Department, User
    from inspections.models import Trader

    call_command("migrate", verbosity=0)
    Department.objects.create(pk=1, name="Example Department")
    roles = {"is_inspector": True, "is_supervisor": True, "is_admin": True}
    user = User.objects.create(username="inspector", **roles)
    Trader.objects.bulk_create(
        Trader(pk=n, name=f"Example Packer {n}", search_text=f"example packer {n}")
        for n in range(1, TRADERS + 1)
    )
    client = Client(SERVER_NAME="localhost")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


def _add_inspections(numbers: range) -> None:
    """Signed rows as lists see them. They go straight in, as the ORM would take a minute."""
    from django.db import connection, transaction

    from inspections.models import Inspection

    example = Inspection(
        state="signed",
        edition=2,
        inspector_id=1,
        place="Example warehouse, 12 Example Road, Exampleton",
        nominal=500,
        unit="g",
        batch_size=2400,
        rules="eu-76-211",
        draw={"first": list(range(1000, 1050)), "second": list(range(2000, 2050))},
    )
    shared = {
        field.attname: field.get_db_prep_save(getattr(example, field.attname), connection)
        for field in Inspection._meta.concrete_fields
    }
    marks = ", ".join(["%s"] * len(shared))
    insert = f"INSERT INTO inspections_inspection ({', '.join(shared)}) VALUES ({marks})"
    with transaction.atomic(), connection.cursor() as cursor:
        for row in _rows(numbers):  # `executemany` would hold them all, and set the peak of memory
            cursor.execute(insert, list((shared | row | {"uuid": uuid4().hex}).values()))


def _rows(numbers: range) -> Iterator[dict[str, Any]]:
    from common.search_text import fold

    chance, today = random.Random(numbers.start), date.today()  # noqa: DTZ011
    folded, verdict = {name: fold(name) for name in PRODUCTS}, ""
    for place, n in enumerate(numbers):
        day = today - timedelta(days=DAYS - DAYS * place // len(numbers))
        trader, product = chance.randint(1, TRADERS), chance.choice(PRODUCTS)
        follows = n - 1 if verdict == "follow-up" else None
        (verdict,) = chance.choices(list(VERDICTS), list(VERDICTS.values()))
        gtin, lot, number = f"20{n:011}", f"L{n:07}", f"{day.year}-{n:05}"
        yield {
            "id": n,
            "measured_on": day.isoformat(),
            "trader_id": trader,
            "trader_name": f"Example Packer {trader}",
            "product_name": product,
            "product_group": chance.choice(GROUPS),
            "gtin": gtin,
            "lot": lot,
            "number": number,
            "verdict": verdict,
            "mean_failed": verdict == "rejected",
            "mean_fill": chance.gauss(100.4, 0.5),
            "follows_id": follows,
            "amends_id": n - 1 if n % 100 == 0 else None,
            "search_text": f"example packer {trader} {folded[product]} {gtin} l{n:07} {number}",
        }


def _measure(client: "Client", address: str) -> tuple[float, list[str]]:
    """Its time, and its queries without their values."""
    from django.db import connection

    queries = []

    def note(execute: Any, sql: str, *rest: Any) -> Any:
        queries.append(sql)
        return execute(sql, *rest)

    with connection.execute_wrapper(note):
        assert client.get(address).status_code == 200
    return best_seconds(lambda: client.get(address), rounds=5), queries


def _evaluations(client: "Client") -> int:
    from unittest import mock

    from metrology import evaluation

    with mock.patch.object(evaluation, "assess", wraps=evaluation.assess) as assess:
        for address in PAGES.values():
            client.get(address)
    return assess.call_count


def _peak() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


if __name__ == "__main__":
    main()
