"""The legal tables, drawn from the very data that the verdict uses."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts import stored_files
from accounts.access import Request
from budgets import rule_sets
from budgets.rule_tables import text_context
from common.uploads import download
from metrology.law import library
from metrology.law.rule_set import RuleSet
from metrology.law.rule_writing import as_toml


def show(request: Request) -> HttpResponse:
    department, offered = request.department, rule_sets.offered()
    key, texts, rules = _asked_for(request)
    context = {
        "title": _("Rules"),
        "key": key,
        "name": rule_sets.name_of(rules),
        "sets": [
            (each, rule_sets.name_of(offered[each]))
            for each in sorted(offered, key=lambda each: each != department.rules)
        ],
        "own": library.file_of(rules) is None,
        "texts": [(text.valid_from, text.wording(text.version)) for text in reversed(texts)],
        "today": department.today(),
        "superseded": rules.valid_from < _current(request, texts).valid_from,
    }
    return render(request, "rules/rules.html", context | text_context(rules, department))


@require_safe
def file(request: Request) -> HttpResponse:
    key, _texts, rules = _asked_for(request)
    if key.startswith(rule_sets.OWN):
        return stored_files.serve(rule_sets.own_texts(key).get(valid_from=rules.valid_from).file)
    return download(
        as_toml(rules).encode(),
        name=f"{key}-{rules.valid_from}.toml",
        content_type="application/toml",
        attachment=True,
    )


def _asked_for(request: Request) -> tuple[str, list[RuleSet], RuleSet]:
    """`set` names the rule set, and `from` the first day of one of its texts."""
    key = request.GET.get("set", request.department.rules)
    if key not in rule_sets.offered():
        raise Http404
    texts = rule_sets.texts_of(key)
    first_day = request.GET.get("from", str(_current(request, texts).valid_from))
    for text in texts:
        if str(text.valid_from) == first_day:
            return key, texts, text
    raise Http404


def _current(request: Request, texts: list[RuleSet]) -> RuleSet:
    """The text of today is given, or the first if none holds yet."""
    return library.in_force(texts, max(request.department.today(), texts[0].valid_from))
