from django import template
from django.urls import reverse
from django.utils.html import format_html

register = template.Library()


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, route: str, label: object, exact: bool = False) -> str:
    """The link is marked as current on its own page and, unless `exact`, on pages under it."""
    url = reverse(route)
    path = context["request"].path
    current = path == url or (not exact and url != "/" and path.startswith(url))
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, str(current).lower(), label)
