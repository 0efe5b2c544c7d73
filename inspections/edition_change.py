"""What an open inspection is told when a newer edition has come since it was begun."""

from django.utils.translation import gettext as _

from common.localising import number, say
from inspections.worksheet import Worksheet
from metrology.editions import newest
from metrology.evaluation import Evaluation, evaluate
from metrology.messages import BadInput
from metrology.record.parsing import under_edition
from metrology.verdicts import VERDICT_NAMES


def edition_notice(sheet: Worksheet) -> str:
    """The notice is empty unless the newest edition changes something for this inspection."""
    begun_under, now = sheet.inspection.edition, sheet.evaluation
    if begun_under == newest().number or now is None:
        return ""
    try:
        earlier = evaluate(under_edition(now.record, begun_under))
    except BadInput:  # it has since been given what only the newer edition knows
        return ""
    before, after = _figures(earlier), _figures(now)
    changes = [
        f"{name}: {before.get(name, '–')} → {text}"
        for name, text in after.items()
        if before.get(name) != text
    ]
    if not changes:
        return ""
    text = _(
        "This inspection was begun under edition %(old)s of the method, and is now judged under "
        "edition %(new)s. That changes: %(changes)s."
    )
    return text % {"old": begun_under, "new": now.edition, "changes": "; ".join(changes)}


def _figures(evaluation: Evaluation) -> dict[str, str]:
    return {
        _("Verdict"): say(VERDICT_NAMES[evaluation.verdict]),
        "TNE": f"{number(evaluation.limits.tne)} {evaluation.record.product.unit}",
        _("Sampling plan"): say(evaluation.law.plan).removesuffix("."),
        **{
            say(each.name): f"{say(each.found_text)} ({say(each.limit_text)})"
            for each in evaluation.criteria
        },
    }
