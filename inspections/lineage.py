"""One batch may have several reports: the first, and the amendments that supersede it in turn."""

from django.db.models import Exists, OuterRef, QuerySet

from inspections.models import Inspection


def signed_amendments() -> QuerySet[Inspection]:
    # SQLite seeks in an index for "> 0", but reads all of it for "is not null".
    return Inspection.objects.filter(state=Inspection.State.SIGNED, amends__gt=0)


def is_superseded() -> Exists:
    return Exists(Inspection.objects.filter(state=Inspection.State.SIGNED, amends=OuterRef("pk")))


def without_superseded(inspections: QuerySet[Inspection]) -> QuerySet[Inspection]:
    return inspections.exclude(pk__in=signed_amendments().values("amends"))


def standing() -> QuerySet[Inspection]:
    """Each signed batch is given once, as its newest signed report has it."""
    return without_superseded(Inspection.objects.filter(state=Inspection.State.SIGNED))


def reports_of_batch(inspection: Inspection) -> list[Inspection]:
    """The reports of a signed inspection's batch run from the first to the one that stands."""
    reports = [inspection]
    while earlier := reports[0].amends:
        reports.insert(0, earlier)
    while later := signed_amendments().filter(amends=reports[-1]).first():
        reports.append(later)
    return reports


def replacements() -> dict[int, int]:
    """Each superseded inspection is mapped to the one that stands in its place."""
    replaced: dict[int, int] = {}
    for amendment, amended in signed_amendments().order_by("-pk").values_list("pk", "amends"):
        replaced[amended] = replaced.get(amendment, amendment)
    return replaced
