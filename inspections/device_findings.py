"""What a report and a visit must say of work that a device did without a network."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from accounts import audit
from inspections.actions import Action
from inspections.models import Arrival, Inspection, Visit
from metrology.messages import Message, verbatim
from metrology.verdicts import VERDICT_NAMES

_TOLD = (Action.RESULT_DIFFERED, Action.CLOCK_CHANGED, Action.ARRIVAL_SET_ASIDE)


def undecided_in(visit: Visit | None) -> list[str]:
    if not (visit and Arrival.objects.filter(visit=visit.uuid, state=Arrival.State.KEPT).exists()):
        return []
    return [_("Entries from a device could not be applied to this visit, and wait for a decision.")]


def device_cautions(inspection: Inspection) -> list[Message]:
    if inspection.amends:
        return device_cautions(inspection.amends)
    entries = list(audit.history(inspection, *_TOLD)) if inspection.visit_id else []
    latest = {entry.action: entry for entry in entries}
    found = [
        Message(
            "Values that were entered on a device were set aside: %(values)s. Reason: %(reason)s",
            values=verbatim("; ".join(entry.after["value"])[:500]),
            reason=entry.reason,
        )
        for entry in entries
        if entry.action == Action.ARRIVAL_SET_ASIDE
    ]
    if Action.CLOCK_CHANGED in latest:
        found.append(
            Message(
                "The device's clock was changed while it had no network, so the times of the "
                "readings are uncertain."
            )
        )
    if differed := latest.get(Action.RESULT_DIFFERED):
        found.append(
            Message(
                "On site, the device showed %(shown)s. When the readings arrived, the server "
                "found %(found)s. The server's result counts.",
                shown=_in_words(differed.before, inspection),
                found=_in_words(differed.after, inspection),
            )
        )
    return found


def _in_words(summary: dict[str, Any], inspection: Inspection) -> Message:
    told = {"verdict": VERDICT_NAMES[summary["verdict"]], "packs": summary["packs"]}
    if summary["mean"] is None:
        return Message("“%(verdict)s” (packs: %(packs)s)", **told)
    told |= {"mean": Decimal(summary["mean"]), "unit": inspection.unit_name}
    return Message("“%(verdict)s” (packs: %(packs)s, mean: %(mean)s %(unit)s)", **told)
