"""After a trial: does the database hold exactly what people were told that it holds?"""

from collections import Counter

from tests.support.simulated_office import Office, Saved
from tests.support.site import Site
from tests.support.timing import Figures


def check_books(site: Site, office: Office, figures: Figures) -> None:
    told = Counter(office.saved)
    rows = site.rows(
        "SELECT inspection_id, kind, entry, value, key FROM inspections_reading "
        "WHERE source <> 'imported'"  # those came with the stock
    )
    stored = Counter(Saved(*row) for row in rows)
    figures.show("readings acknowledged", told.total(), at_least=1)
    figures.show("readings lost or changed", (told - stored).total(), at_most=0)
    figures.show("readings doubled or never sent", (stored - told).total(), at_most=0)

    reports = site.rows("SELECT inspection_id, year, sequence FROM inspections_report")
    years = Counter(year for _, year, _ in reports)
    due = Counter((year, n) for year, count in years.items() for n in range(1, count + 1))
    figures.show("reports signed", len(office.signed), at_least=1)
    figures.show(
        "gaps or twins in their numbers",
        (due - Counter(report[1:] for report in reports)).total(),
        at_most=0,
    )
    figures.show("reports half-signed", _half_signed(site, office), at_most=0)

    audit = site.command("audit")
    faults = (audit.stdout + audit.stderr).splitlines() if audit.returncode else []
    crashes = [log for node in site.nodes if "Traceback" in (log := node.log.read_text())]
    figures.show("faults found by `fillcheck audit`", len(faults), at_most=0)
    figures.show("server errors", len(office.problems) + len(crashes), at_most=0)
    for line in [*faults[:5], *office.problems[:5]]:
        print(f"    {line}")
    for log in crashes:
        print(log[-3000:])


def _half_signed(site: Site, office: Office) -> int:
    """A report has five parts. Those that a supervisor saw signed have all, the others none."""
    parts = [
        "SELECT id FROM inspections_inspection WHERE state = 'signed'",
        "SELECT id FROM inspections_inspection WHERE number <> ''",
        "SELECT inspection_id FROM inspections_report",
        "SELECT substr(subject, 12) FROM accounts_auditentry WHERE action = 'inspection.signed'",
        "SELECT coalesce(inspection_id, 0) FROM accounts_storedfile AS file "
        "LEFT JOIN inspections_report ON pdf_id = file.id",
    ]
    signed, odd = Counter(office.signed), set[int]()
    for query in parts:
        found = Counter(int(pk) for (pk,) in site.rows(query))
        odd |= {*(found - signed), *(signed - found)}
    return len(odd)
