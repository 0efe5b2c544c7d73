"""One inspection as tables to export: what it is, its readings, packs, test and budget."""

import math
from collections.abc import Iterator, Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Department
from budgets.tables import DISTRIBUTIONS, STATES, criterion_rows, pack_rows
from common.localising import say
from inspections.models import Inspection, Reading
from inspections.reading_values import quantity_of
from inspections.records import evaluation_of
from inspections.worksheet import Worksheet
from metrology.bench import UNITS
from metrology.evaluation import Evaluation
from metrology.goods import part_name, reading_kinds
from metrology.messages import Message
from metrology.rounding import plain
from metrology.uncertainty.budget import Budget
from office.list_tables import register_table
from office.tables import MEDIUM, NARROW, WIDE, Cell, Table


def inspection_tables(inspection: Inspection, department: Department) -> list[Table]:
    """The tables go as far as the work has come: a draft may have readings but no budget yet."""
    evaluation = evaluation_of(inspection, department)
    tables = [_facts(inspection), _readings(inspection, department)]
    if evaluation and evaluation.packs:
        tables += [_packs(evaluation), _criteria(evaluation)]
    if evaluation and evaluation.budget:
        unit = inspection.unit
        tables += [_budget_lines(evaluation.budget, unit), _uncertainty(evaluation.budget, unit)]
    return tables


def _facts(inspection: Inspection) -> Table:
    listed = register_table(Inspection.objects.filter(pk=inspection.pk))
    (values,) = listed.rows
    rows = [(name, value) for (name, _width), value in zip(listed.columns, values, strict=True)]
    return Table(_("Inspection"), [(_("Item"), WIDE), (_("Value"), WIDE)], rows)


def _readings(inspection: Inspection, department: Department) -> Table:
    """Every version is listed, so that a correction stands below the value that it replaced."""
    sheet, kinds = Worksheet(inspection, department), list(reading_kinds())
    readings = sorted(
        inspection.readings.select_related("author"),
        key=lambda r: (kinds.index(r.kind), r.entry, r.version),
    )
    newest = {(reading.kind, reading.entry): reading for reading in readings}
    positions = {kind: sheet.positions(kind) for kind in kinds}
    units = {kind: UNITS[quantity_of(sheet, kind)] for kind in kinds}

    def standing(reading: Reading) -> str:
        if reading.value is None:
            return _("Struck out")
        return _("Current") if newest[reading.kind, reading.entry] is reading else _("Replaced")

    columns = [
        *((name, NARROW) for name in (_("Kind"), _("Entry"), _("Version"), _("Value"), _("Unit"))),
        (_("State"), NARROW),
        (_("Reason"), WIDE),
        *((name, MEDIUM) for name in (_("As entered"), _("Source"), _("Entered by"))),
        (f"{_('Time')} ({department.time_zone})", MEDIUM),
        (_("Position"), NARROW),
    ]
    rows = [
        (
            *(r.get_kind_display(), r.entry, r.version, r.value, units[r.kind]),
            *(standing(r), r.reason, r.raw, r.get_source_display(), str(r.author)),
            timezone.make_naive(r.taken_at, department.zone).replace(microsecond=0),
            positions[r.kind].get(r.entry),
        )
        for r in readings
    ]
    return Table(_("Readings"), columns, rows)


def _packs(evaluation: Evaluation) -> Table:
    unit, has_labels = say(evaluation.record.product.unit_name), bool(evaluation.record.labels)
    columns = [(_("Pack"), NARROW), (f"{_('Quantity')}, {unit}", NARROW), (_("State"), WIDE)]
    columns.append((_("In the mean"), NARROW))
    columns += [(f"{name}, g", NARROW) for name in (_("Label"), _("Difference")) if has_labels]
    yes_or_no = {True: _("yes"), False: _("no")}
    rows = [
        (row.position, row.quantity, say(STATES[row.pack.state]), yes_or_no[row.pack.in_mean])
        + (row.label, row.difference) * has_labels
        for row in pack_rows(evaluation)
        if row.pack
    ]
    return Table(_("Packs"), columns, rows)


def _criteria(evaluation: Evaluation) -> Table:
    columns = [(_("Criterion"), WIDE), (_("Note"), WIDE)]
    columns += [(name, MEDIUM) for name in (_("Found"), _("Required"), _("Outcome"), _("Clause"))]
    rows: list[Sequence[Message | str]] = [
        (_("Rules"), evaluation.law.name, "", "", "", ""),
        (_("Sampling plan"), evaluation.law.plan, "", "", "", ""),
        *(
            (
                each.name,
                each.note or "",
                each.found_text,
                each.limit_text,
                outcome.name,
                each.clause,
            )
            for each, outcome in criterion_rows(evaluation)
        ),
        (_("Edition of the method"), str(evaluation.edition), "", "", "", ""),
    ]
    worded = [[say(cell) if isinstance(cell, Message) else cell for cell in row] for row in rows]
    return Table(_("Test"), columns, worded)


def _budget_lines(budget: Budget, unit: str) -> Table:
    """The figures are unrounded, so that the sum of the squares can be checked."""
    columns = [
        (_("Part"), MEDIUM),
        (_("Source"), WIDE),
        *((name, NARROW) for name in (_("Value"), _("Unit"), _("Distribution"), "u")),
        *((name, NARROW) for name in (_("Sensitivity"), f"{_('Contribution')}, {unit}")),
        *((name, NARROW) for name in (_("Degrees of freedom"), f"{_('Share')}, %", _("Equation"))),
    ]

    def rows() -> Iterator[Sequence[Cell]]:
        for contribution in budget.contributions:
            line = contribution.line
            yield (
                *(say(part_name(line.input.part)), say(line.source), line.value),
                *(line.input.unit, say(DISTRIBUTIONS[line.distribution]), line.u),
                *(contribution.sensitivity, contribution.u, _degrees(line.dof)),
                *(100 * contribution.share, line.equation),
            )

    return Table(_("Uncertainty budget"), columns, list(rows()))


def _uncertainty(budget: Budget, unit: str) -> Table:
    rows: list[Sequence[Cell]] = [
        (_("Combined standard uncertainty"), budget.u_c, unit),
        (_("Effective degrees of freedom"), _degrees(budget.dof), ""),
        (_("Coverage factor"), budget.k, ""),
        (_("Expanded uncertainty, rounded up"), budget.U_reported, unit),
        (_("Greatest U allowed"), plain(budget.limit), unit),
    ]
    columns = [(_("Item"), WIDE), (_("Value"), NARROW), (_("Unit"), NARROW)]
    return Table(_("Uncertainty"), columns, rows)


def _degrees(dof: float) -> Cell:
    return dof if math.isfinite(dof) else "∞"
