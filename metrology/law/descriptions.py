"""The words for a rule set's tables and procedures, which pages and commands share."""

from decimal import Decimal

from metrology.law import acceptance
from metrology.law.plan_tables import PlanRow, PlanTable, Procedure
from metrology.messages import Message, verbatim
from metrology.rounding import plain, to_places

PROCEDURES: dict[Procedure, Message] = {
    "mean-of-first-sample": Message(
        "The mean is judged on the first sample, or on those of its packs that were marked before "
        "weighing. If the mean fails, the batch is rejected, and no second sample is taken."
    ),
    "mean-of-all-samples": Message(
        "The defectives alone decide whether a second sample is taken. The mean is then judged "
        "once, on all packs that the plan called for."
    ),
    "whole-batch": Message(
        "Every pack of the batch is measured, and the mean must reach Qn. A share of the packs, "
        "rounded down, may be defective."
    ),
    "mean-and-range": Message(
        "One sample is counted. Its mean must reach Qn − factor · R, where R is the difference "
        "between its fullest pack and its emptiest."
    ),
    "chosen-sample": Message(
        "The inspector may take more packs than the least sample. The mean must reach "
        "Qn − t · s/√n, or Qn if the whole batch is measured. The sample's size gives t, and the "
        "number of defectives that rejects."
    ),
}


def procedure_of(table: PlanTable) -> Message:
    if table.procedure == "whole-batch" and table.plans[0].accept is not None:
        return Message("Every pack of the batch is measured, and the mean must reach Qn.")
    if table.procedure != "mean-and-range" and all(len(row.samples) == 1 for row in table.plans):
        return Message(
            "One sample is taken. The mean is judged on all of it or, if the mean takes fewer "
            "packs, on those that were marked before weighing."
        )
    return PROCEDURES[table.procedure]


def heading_of(table: PlanTable) -> Message:
    opened = table.kind == "destructive"
    heading = Message("Destructive test") if opened else Message("Non-destructive test")
    if table.kind is None:
        heading = Message("Reference test")
    for applies, detail in (
        (table.procedure == "whole-batch", Message("whole batch")),
        (table.e_mark is True, Message("packs with the ℮ mark")),
        (table.e_mark is False, Message("packs without the ℮ mark")),
        (table.option == "single", Message("optional single plan")),
    ):
        if applies:
            heading = Message("%(test)s, %(detail)s", test=heading, detail=detail)
    return heading


def batches_of(row: PlanRow) -> Message:
    if row.up_to is None:
        return Message("%(size)s and more", size=row.batch[0])
    return Message("%(low)s – %(high)s", low=row.batch[0], high=row.up_to)


def least_of(row: PlanRow) -> Message | None:
    if not row.least or not row.least.percent:
        return verbatim(row.least.n) if row.least else None
    return Message(
        "%(percent)s per cent, rounded up, and at least %(n)s",
        percent=row.least.percent,
        n=row.least.n,
    )


def percent(chance: float) -> Decimal:
    return to_places(100 * chance, 1)


def yardsticks() -> Message:
    return Message(
        "Each check is taken by itself. For the count, a good batch has %(good)s per cent "
        "defective packs, and a bad batch %(bad)s per cent. For the mean, a good batch holds "
        "exactly Qn on average, and a bad batch %(shortfall)s standard deviations less.",
        good=plain(percent(acceptance.GOOD_SHARE)),
        bad=plain(percent(acceptance.BAD_SHARE)),
        shortfall=to_places(acceptance.BAD_SHORTFALL, 2),
    )
