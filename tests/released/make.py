"""`python -m tests.released.make` leaves a small installation of this release for later ones.

Run it once, when the release's migrations are final. Its files are never made again afterwards.
"""

import os
import shutil
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

import django

from tests.support.servers import environment

SECRET = "the secret of the example installation in these tests"


def fill():
    """Report 1, its amendment as report 2, one inspection that waits and one half weighed."""
    from accounts.models import Department
    from inspections.services.corrections import correct_reading
    from inspections.services.review import amend
    from tests.inspections import making
    from tests.support.people import make_user

    Department.objects.create(pk=1, name="Example Department", time_zone="Europe/Belgrade")
    inspector, supervisor = (make_user(role, role) for role in ("inspector", "supervisor"))
    make_user("admin", "admin")
    first = making.signed(inspector, supervisor, "shampoo", trader="Example Packer Šećer & Söhne")
    amendment = amend(inspection=first, by=inspector, reason="A reading was mistyped.")
    correct_reading(
        inspection=amendment,
        by=inspector,
        kind="gross",
        entry=2,
        version=1,
        text="1085.50",
        reason="Mistyped",
    )
    making.approve(making.hand_in(amendment, inspector), supervisor)
    making.submitted(inspector, "mean-too-low")
    draft = making.weighed(inspector, "shampoo", packs=3)
    making.enter(draft, inspector, "gross", "1086,20", confirmed=True)
    return first.report


def make(target):
    from django.core.management import call_command
    from django.db import connection

    from budgets.models import Seal
    from fillcheck.backup.saving import save_backup

    call_command("migrate", verbosity=0)
    report = fill()
    (target / "report.pdf").write_bytes(report.pdf.content)
    (target / "seal.pem").write_text(Seal.objects.get().chain)
    save_backup(target / "backup.fillcheck")
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as database:
        database.execute("VACUUM INTO ?", [str(target / "fillcheck.sqlite3")])
    connection.close()


def main():
    with tempfile.TemporaryDirectory() as data, tempfile.TemporaryDirectory() as made:
        variables = environment(data, FILLCHECK_SECRET_KEY=SECRET)
        os.environ.clear()
        os.environ.update(variables, DJANGO_SETTINGS_MODULE="fillcheck.settings")
        django.setup()
        make(Path(made))
        folder = Path(__file__).parent / version("fillcheck")
        folder.mkdir(exist_ok=True)
        for file in Path(made).iterdir():
            shutil.copyfile(file, folder / file.name)
    print(f"Made {folder}")


if __name__ == "__main__":
    main()
