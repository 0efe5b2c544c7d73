"""The checklists of a visit: what each asks, and what was answered."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, Literal

from budgets import rule_sets
from inspections.models import FilledChecklist, Inspection, OwnItem, Visit
from inspections.worksheet import regime_of
from metrology.law.checklist import Item, control_items, label_items
from metrology.messages import Message, verbatim

Outcome = Literal["holds", "fails", "unchecked"]
_MESSAGES = ("text", "clause", "note")


@dataclass(frozen=True)
class Answered(Item):
    outcome: Outcome
    remark: str = ""
    photo: str = ""  # its SHA-256, among the visit's photos


def items_for(visit: Visit, test: Inspection | None) -> list[Item]:
    """A test has its label checked. Without one, it is the packer's own control."""
    if test:
        regime, checklist = regime_of(test), OwnItem.Checklist.LABEL
        items = label_items(
            regime.rules,
            kind=regime.kind,
            nominal=test.nominal,
            net=test.net_weight,
            e_mark=test.e_mark,
        )
    else:
        checklist = OwnItem.Checklist.CONTROL
        items = control_items(rule_sets.rules_on(visit.rules, visit.day))
    return items + list(map(_own, OwnItem.objects.filter(checklist=checklist, withdrawn=False)))


def _own(item: OwnItem) -> Item:
    clause = verbatim(item.clause) if item.clause else None
    return Item(
        f"own-{item.pk}", verbatim(item.text), clause, Message("The department's own item.")
    )


def write_answers(answers: Iterable[Answered]) -> str:
    def stored(value: object) -> object:
        return value.as_json() if isinstance(value, Message) else value

    rows = [{f.name: stored(getattr(each, f.name)) for f in fields(each)} for each in answers]
    return json.dumps(rows, ensure_ascii=False)


def answers_in(checklist: FilledChecklist) -> list[Answered]:
    def read(row: dict[str, Any]) -> Answered:
        row |= {name: Message.from_json(row[name]) for name in _MESSAGES if row[name]}
        return Answered(**row)

    return list(map(read, json.loads(checklist.answers)))


def has_faulty_label(test: Inspection) -> bool:
    last = FilledChecklist.objects.filter(test=test).last() if test.visit_id else None
    return last is not None and any(each.outcome == "fails" for each in answers_in(last))
