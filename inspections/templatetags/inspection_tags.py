from collections.abc import Container, Iterable

from django import template
from django.urls import reverse
from django.utils.html import format_html

from budgets.templatetags.results import VERDICT_TONES
from common.localising import say
from inspections.checklists import Answered
from inspections.models import Inspection, Visit
from inspections.services.reassessments import undecided
from metrology.verdicts import VERDICT_NAMES

register = template.Library()

TONES = VERDICT_TONES | {
    "returned": "caution",
    "submitted": "busy",
    "signed": "good",
    "flawed": "caution",
}


def _tag(key: str, label: str) -> str:
    return format_html('<span class="tag tag-{}">{}</span>', TONES.get(key, "plain"), label)


@register.simple_tag
def state_tag(work: Inspection | Visit) -> str:
    return _tag(work.state, work.get_state_display())


@register.simple_tag
def verdict_tag(verdict: str, flawed: object = False) -> str:
    """Green says that nothing is wrong."""
    if not verdict:
        return "–"
    key = "flawed" if flawed and TONES[verdict] == "good" else verdict
    return _tag(key, say(VERDICT_NAMES[verdict]))  # type: ignore[index]


@register.simple_tag
def in_doubt(inspections: Iterable[Inspection]) -> set[int]:
    """The keys of those reports that are in doubt are found with one query."""
    among = undecided().filter(inspection__in=[each.pk for each in inspections])
    return set(among.values_list("inspection", flat=True))


@register.inclusion_tag("inspections/result_tags.html")
def result_tags(inspection: Inspection, doubted: Container[int] = ()) -> dict[str, object]:
    """Every list shows a verdict in this way, with whatever speaks against the batch or report."""
    is_doubted = inspection.pk in doubted
    flawed = is_doubted or inspection.below_twice_tne or inspection.label_breach
    return {"inspection": inspection, "doubted": is_doubted, "flawed": flawed}


@register.simple_tag(takes_context=True)
def tab(context: template.Context, route: str, label: str) -> str:
    """A link to another page of the same inspection."""
    url = reverse(route, args=[context["inspection"].pk])
    current = str(context["request"].path == url).lower()
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, current, label)


@register.filter
def outcome_of(answers: Iterable[Answered]) -> str:
    """A checklist is told by its worst answer."""
    outcomes = {each.outcome for each in answers}
    return next((each for each in ("fails", "holds") if each in outcomes), "unchecked")
