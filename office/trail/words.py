"""The words of a search are looked for in audit entries.

An entry has no folded text, and SQLite and PostgreSQL neither compare letters nor store JSON alike.
So Python decides what matches.
"""

import re
from collections.abc import Iterator
from functools import cache

from django.db.models import Model, Q, TextField
from django.db.models.functions import Cast
from django.db.models.lookups import IContains

from accounts.audit.codes import all_actions, code_of, wording_of
from accounts.models import AuditEntry, Department, User
from budgets.models import OwnRuleSet, Seal
from common.on_site import DONE_AT
from common.search_text import fold
from inspections.models import Inspection, Outcome, OwnItem, Product, Trader, Visit
from inspections.references import is_reference
from instruments.models import Instrument
from office.search import having_words

_REPORT_NUMBER = re.compile(r"[0-9]{4}-[0-9]{5,}")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_NAMED_BY: dict[type[Model], tuple[str, ...]] = {
    Department: ("name",),
    Instrument: ("name",),
    OwnItem: ("text",),
    OwnRuleSet: ("key",),
    Product: ("product_name",),
    Seal: ("subject",),
    Trader: ("name",),
    User: ("name", "username"),
}


class Words:
    """An entry matches if each word is in its own text, or in the present name of its subject."""

    def __init__(self, text: str) -> None:
        self.subjects = {word: set(_cases_having(word)) for word in _folded(text).split()}
        for subject, name in _names() if self.subjects else ():
            for word, subjects in self.subjects.items():
                if word in name:
                    subjects.add(subject)
        self._heading = cache(_heading)

    def __bool__(self) -> bool:
        return bool(self.subjects)

    def are_in(self, entry: AuditEntry) -> bool:
        missing = [word for word, found in self.subjects.items() if entry.subject not in found]
        if not missing:
            return True
        told = " ".join([entry.reason, *_values(entry.before), *_values(entry.after)])
        text = f"{self._heading(entry.user_name, entry.action)} {_folded(told)}"
        return all(word in text for word in missing)

    def narrowing(self) -> Q:
        """The database can rule out entries for a number or a reference, as these are ASCII."""
        return Q(*(self._mentioning(word) for word in self.subjects if _names_a_case(word)))

    def _mentioning(self, word: str) -> Q:
        texts = (Cast(name, TextField()) for name in ("user_name", "before", "after", "reason"))
        of_it = Q(subject__in=sorted(self.subjects[word]))
        return Q(of_it, *(IContains(text, word) for text in texts), _connector=Q.OR)


def _names_a_case(word: str) -> bool:
    """A part of an action's code may have the shape of a reference too."""
    is_shaped_so = _REPORT_NUMBER.fullmatch(word) or is_reference(word.upper())
    return bool(is_shaped_so) and not any(word in code for code, _ in all_actions())


def _folded(text: str) -> str:
    """Pages show a number with the reader's decimal mark, and the trail stores it with a point."""
    return _DECIMAL_COMMA.sub(".", fold(text))


def _heading(user_name: str, action: str) -> str:
    return _folded(f"{user_name} {code_of(action)} {wording_of(action)}")


def _values(stored: object) -> Iterator[str]:
    if isinstance(stored, dict):
        stored = [value for name, value in stored.items() if name != DONE_AT]
    if isinstance(stored, list):
        for each in stored:
            yield from _values(each)
    elif stored is not None and not isinstance(stored, bool):
        yield str(stored)


def _cases_having(word: str) -> Iterator[str]:
    """The subjects are the inspections that the register finds, their measures, and visits."""
    by_reference = Q(reference__contains=word.upper())
    inspections = Inspection.objects.filter(having_words(word) | by_reference)
    measures = Outcome.objects.filter(inspection__in=inspections)
    for found in (inspections, measures, Visit.objects.filter(by_reference)):
        for pk in found.order_by().values_list("pk", flat=True):
            yield f"{found.model._meta.model_name}:{pk}"


def _names() -> Iterator[tuple[str, str]]:
    for model, fields in _NAMED_BY.items():
        for pk, *names in model._default_manager.order_by().values_list("pk", *fields):
            yield f"{model._meta.model_name}:{pk}", _folded(" ".join(names))
