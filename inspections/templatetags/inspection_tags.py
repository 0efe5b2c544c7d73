from django import template
from django.urls import reverse
from django.utils.html import format_html

from budgets.templatetags.results import VERDICT_TONES
from common.localising import say
from inspections.models import Inspection
from metrology.verdicts import VERDICT_NAMES

register = template.Library()

TONES = VERDICT_TONES | {"returned": "caution", "submitted": "busy", "signed": "good"}


def _tag(key: str, label: str) -> str:
    return format_html('<span class="tag tag-{}">{}</span>', TONES.get(key, "plain"), label)


@register.simple_tag
def state_tag(inspection: Inspection) -> str:
    return _tag(inspection.state, inspection.get_state_display())


@register.simple_tag
def verdict_tag(verdict: str) -> str:
    return _tag(verdict, say(VERDICT_NAMES[verdict])) if verdict else "–"  # type: ignore[index]


@register.simple_tag(takes_context=True)
def tab(context: template.Context, route: str, label: str) -> str:
    """A link to another page of the same inspection."""
    url = reverse(route, args=[context["inspection"].pk])
    current = str(context["request"].path == url).lower()
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, current, label)
