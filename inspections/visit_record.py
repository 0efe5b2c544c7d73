"""The record that a trader is given before the inspectors leave, with its sentences as text."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from budgets import rule_sets
from budgets.report.particulars import TESTS
from budgets.templatetags.results import VERDICT_TONES
from common.localising import day, number, say
from inspections.checklists import Answered
from inspections.services.visit_checks import balance_of
from inspections.visit_state import OneTest, VisitState
from metrology.evaluation import Evaluation
from metrology.rounding import to_places
from metrology.verdicts import VERDICT_NAMES

Content = dict[str, Any]
_NO_RESULT = ("invalid", "incomplete")


def content_of(state: VisitState) -> Content:
    """The content is in the language of the visit's reports, and is plain JSON."""
    visit, department = state.visit, state.department
    with translation.override(visit.language):
        to_mend = list(_to_mend(state))
        return {
            "language": visit.language,
            "example": settings.DEMO,
            "reference": visit.reference,
            "department": {"name": department.name, "address": department.address},
            "trader": {"name": visit.trader.name, "address": visit.trader.address},
            "place": visit.place,
            "day": day(visit.day),
            "inspectors": list(map(str, visit.inspectors.all())),
            "rules": say(rule_sets.name_of(rule_sets.rules_on(visit.rules, visit.day))),
            "tests": list(map(_test, state.reported)),
            "checks": [*_balance_checks(state), *_control(state)],
            "cautions": list(_cautions(state)),
            "to_mend": to_mend,
            "beside_to_mend": list(_beside_to_mend(state, to_mend)),
            "next": list(_what_follows(state)),
            "basis": state.basis,
        }


def _test(test: OneTest) -> Content:
    inspection, found = test.inspection, test.evaluation
    row = {
        "reference": inspection.reference,
        "product": f"{inspection.product_name}, {say(inspection.labelled)}"
        + " ℮" * inspection.e_mark,
        "lot": inspection.lot,
        "label": _label(test),
    }
    if found is None:
        why = _("Abandoned") if test.is_abandoned and not test.is_empty else _("Not weighed")
        return row | {"verdict": why, "tone": "note"}
    tone = VERDICT_TONES[found.verdict]
    return row | {
        "test": say(TESTS[found.record.batch.test]),
        "packs": len(found.quantities),
        "mean": _mean(found),
        "verdict": say(VERDICT_NAMES[found.verdict]),
        "tone": "caution" if tone == "good" and test.is_flawed else tone,
        "sentence": say(found.sentence),
    }


def _mean(found: Evaluation) -> str:
    """The mean is given only beside a verdict, and unequal packs have none that tells anything."""
    mean = found.test.mean if found.test else None
    if mean is None or found.record.labels or found.verdict in _NO_RESULT:
        return ""
    return f"{number(to_places(mean, found.places))} {say(found.record.product.unit_name)}"


def _label(test: OneTest) -> str:
    if test.faults:
        return _("Label: at fault")
    return _("Label: no fault found") if any(a.outcome == "holds" for a in test.label) else ""


def _balance_checks(state: VisitState) -> Iterator[str]:
    weighed = [t.evaluation for t in state.reported if t.evaluation and t.evaluation.quantities]
    used = {name for each in weighed for _part, _readings, name in each.record.weighings}
    missing = {name for each in weighed for name, _moment in each.missing_checks}
    failed = {balance_of(c).name for c in state.checks if not (c.passed or c.is_withdrawn)}
    for name in sorted(used | failed):
        if name in failed:
            text = _("Balance %(name)s did not pass a check with test weights.")
        elif name in missing:
            text = _("Balance %(name)s was not checked both before and after the tests.")
        else:
            text = _("Balance %(name)s passed its checks before and after the tests.")
        yield text % {"name": name}


def _cautions(state: VisitState) -> Iterator[str]:
    """They explain why a good result is not green. One that several tests share is said once."""
    about: dict[str, list[str]] = {}
    for test in state.reported:
        for finding in test.evaluation.findings if test.evaluation else ():
            if finding.code == "caution":
                about.setdefault(say(finding.message), []).append(test.name)
    return (f"{', '.join(names)}: {text}" for text, names in about.items())


def _control(state: VisitState) -> Iterator[str]:
    outcomes = {each.outcome for each in state.control}
    if "fails" in outcomes:
        yield _("The packer's own control was checked, and is at fault.")
    elif "holds" in outcomes:
        yield _("The packer's own control was checked, and no fault was found.")


def _to_mend(state: VisitState) -> Iterator[Content]:
    for test in state.reported:
        name = test.name
        for finding in test.evaluation.findings if test.evaluation else ():
            if finding.severity == "breach":
                yield {"subject": name, "text": say(finding.message)}
        yield from (_fault(name, each) for each in test.faults)
    control = _("The packer's own control")
    yield from (_fault(control, each) for each in state.control if each.outcome == "fails")


def _beside_to_mend(state: VisitState, to_mend: list[Content]) -> Iterator[str]:
    """An empty list clears only what was judged."""
    results = [each.evaluation for each in state.reported if not each.is_empty]
    if not to_mend:
        is_whole = all(each and each.verdict not in _NO_RESULT for each in results)
        partly = _("No breach was found so far, but not every test has a result.")
        yield _("No breach was found.") if is_whole else partly
    if any("TNE" in each["text"] for each in to_mend):
        yield _("The TNE is the tolerable negative error: the shortfall that the law allows.")


def _fault(subject: str, item: Answered) -> Content:
    return {
        "subject": subject,
        "text": _("Not met: %(item)s") % {"item": say(item.text)},
        "source": " · ".join(say(part) for part in (item.clause, item.note) if part),
        "remark": item.remark,
        "photo": item.photo,
    }


def _what_follows(state: VisitState) -> Iterator[str]:
    judged = [test for test in state.reported if test.evaluation]
    if judged:
        yield _(
            "These results are provisional. A supervisor reviews them, and each test then gets a "
            "signed report of its own."
        )
    for test in judged:
        if test.evaluation and test.evaluation.verdict == "follow-up":
            product = test.inspection.product
            names = {"product": test.inspection.product_name, "packer": product and product.packer}
            if names["packer"]:
                yield _("%(product)s: a further test is advised at its packer, %(packer)s.") % names
            else:
                yield _("%(product)s: a further test is advised at its packer.") % names
    if next(_to_mend(state), None):
        yield _("The department decides on any measure separately. This record orders none.")
