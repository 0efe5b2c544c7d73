"""The register, the traders and the statistics as tables to export."""

from collections.abc import Iterable

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from common.localising import say
from inspections.lineage import is_superseded
from inspections.models import Inspection, Trade, Trader
from metrology.rounding import plain, to_places
from metrology.verdicts import VERDICT_NAMES
from office.statistics import Row, Statistics
from office.tables import MEDIUM, NARROW, WIDE, Cell, Table
from office.traders import summaries

ROWS_AT_ONCE = 2000
_UNJUDGED = ("", "invalid")
_EXPORTED = (
    *("pk", "number", "measured_on", "state", "superseded", "trader_name", "place"),
    *("product_name", "product_group", "gtin", "nominal", "unit", "lot", "batch_size", "test"),
    *("verdict", "mean_fill", "mean_failed", "defectives_failed", "below_twice_tne", "inspector"),
    *("label_breach", "kind", "category", "rules", "report__signer_name"),
)


def register_table(inspections: QuerySet[Inspection]) -> Table:
    states = {key: str(name) for key, name in Inspection.State.choices}
    kinds = {key: str(name) for key, name in Inspection.Kind.choices}
    tests = {key: str(name) for key, name in Inspection.Test.choices}
    verdicts: dict[str, str] = {key: say(name) for key, name in VERDICT_NAMES.items()}
    reasons = {
        (True, False): _("Mean too low"),
        (False, True): _("Too many defectives"),
        (True, True): _("Mean too low, and too many defectives"),
    }
    people, superseded = {user.pk: str(user) for user in User.objects.all()}, _("Superseded")
    yes_or_no = {True: _("yes"), False: _("no")}
    columns = [
        (_("Inspection"), NARROW),
        (_("Report"), NARROW),
        (_("Day"), NARROW),
        (_("State"), MEDIUM),
        (_("Trader"), WIDE),
        (_("Place"), WIDE),
        (_("Product"), WIDE),
        (_("Product group"), MEDIUM),
        (_("Barcode (GTIN)"), MEDIUM),
        (_("Nominal quantity"), NARROW),
        (_("Unit"), NARROW),
        (_("Lot"), MEDIUM),
        (_("Packs in the batch"), NARROW),
        (_("Test"), WIDE),
        (_("Verdict"), MEDIUM),
        (_("Reason"), MEDIUM),
        (_("Mean fill") + ", %", NARROW),
        (_("Packs short by more than twice the TNE"), MEDIUM),
        (_("Inspector"), MEDIUM),
        (_("Breach on the label"), NARROW),
        (_("Kind of goods"), MEDIUM),
        (_("Category"), MEDIUM),
        (_("Rule set"), MEDIUM),
        (_("Signed by"), MEDIUM),
    ]
    found = inspections.annotate(superseded=is_superseded()).values_list(*_EXPORTED, named=True)
    rows = (
        (
            *(i.pk, i.number, i.measured_on, superseded if i.superseded else states[i.state]),
            *(
                i.trader_name,
                i.place,
                i.product_name,
                i.product_group,
                i.gtin,
                i.nominal and plain(i.nominal),
            ),
            *(i.unit, i.lot, i.batch_size, tests[i.test], verdicts.get(i.verdict)),
            reasons.get((i.mean_failed, i.defectives_failed)),
            None if i.mean_fill is None else to_places(i.mean_fill, 2),
            None if i.verdict in _UNJUDGED else i.below_twice_tne,
            people.get(i.inspector),
            None if i.verdict in _UNJUDGED else yes_or_no[i.label_breach],
            *(kinds[i.kind], i.category, i.rules, i.report__signer_name),
        )
        for i in found.iterator(ROWS_AT_ONCE)
    )
    return Table(_("Inspections"), columns, rows)


def trader_table(traders: QuerySet[Trader]) -> Table:
    columns = [
        (_("Name"), WIDE),
        (_("Address"), WIDE),
        (_("Signed inspections"), NARROW),
        (_("Rejected"), NARROW),
        (_("Last inspected"), NARROW),
        (_("Tests with an unlawful single pack"), NARROW),
        (_("Breach on the label"), NARROW),
        (_("Registration number"), MEDIUM),
        (_("Kind"), MEDIUM),
    ]
    kinds = {key: str(name) for key, name in Trade.choices}
    rows = (
        (trader.name, trader.address, *figures, trader.number, kinds.get(trader.kind))
        for trader, *figures in summaries(traders)
    )
    return Table(_("Traders"), columns, rows)


def statistics_table(statistics: Statistics, by: str) -> Table:
    if by == "months":
        months = (row._replace(label=f"{row.key:%Y-%m}") for row in statistics.months)
        return _tallies(_("By month"), _("Month"), months)
    if by == "groups":
        return _tallies(_("By product group"), _("Product group"), statistics.groups)
    return _tallies(_("By trader"), _("Trader"), statistics.traders)


def _tallies(title: str, heading: str, rows: Iterable[Row]) -> Table:
    figures = {
        "tests": _("Reference tests"),
        "rejected": _("Rejected"),
        "percent_rejected": _("Share rejected") + ", %",
        "mean_only": _("Mean too low"),
        "defectives_only": _("Too many defectives"),
        "both": _("Both"),
        "below_twice": _("With a pack short by over 2 TNE"),
        "screenings": _("Screenings"),
        "advised": _("Follow-up advised"),
        "withdrawn": _("Verdict withdrawn"),
        "inconclusive": _("Inconclusive"),
        "single_packs": _("Tests of single packs"),
        "unlawful": _("Tests with an unlawful single pack"),
        "label_breaches": _("Breach on the label"),
        "unjudged": _("Goods that get no verdict"),
    }
    cells: list[list[Cell]] = [
        [row.label, *(getattr(row.tally, name) for name in figures)] for row in rows
    ]
    return Table(title, [(heading, WIDE), *((name, NARROW) for name in figures.values())], cells)
