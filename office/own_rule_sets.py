"""Loading and withdrawing the texts of the department's own rule sets."""

import json
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require_role
from accounts.models import Department, User
from accounts.stored_files import unsaved_file
from budgets import rule_sets
from budgets.actions import Action
from budgets.models import OwnRuleSet
from common import locks
from common.localising import as_validation_error
from common.reasons import required_reason
from metrology.law.rule_files import read_rule_set
from metrology.law.rule_set import RuleSet
from office import rule_set_uses
from office.rule_set_uses import Some


@dataclass(frozen=True)
class Reach:
    """The reach of a new text is what it would take the place of."""

    replaces: OwnRuleSet | None  # the text of the same first day
    follows: OwnRuleSet | None  # the text that holds until then
    still_open: Some  # these would be judged by it
    handed_in: Some  # these keep the text that they carry

    @property
    def needs_reason(self) -> bool:
        return bool(self.replaces or self.still_open or self.handed_in)


def reach_of(rules: RuleSet) -> Reach:
    """A text that is loaded already is refused."""
    texts = rule_sets.own_texts(rules.key)
    replaces = texts.filter(valid_from=rules.valid_from).first()
    if replaces and replaces.content == _content(rules):
        raise ValidationError(_("This text is loaded already."), code="rules-loaded-already")
    return Reach(
        replaces=replaces,
        follows=texts.filter(valid_from__lt=rules.valid_from).last(),
        still_open=rule_set_uses.still_open(rules.key, rules.valid_from),
        handed_in=rule_set_uses.handed_in(rules.key, rules.valid_from),
    )


@transaction.atomic
def load_rule_set(*, by: User, content: bytes, reason: str = "") -> OwnRuleSet:
    """A text of the same key and first day is withdrawn in favour of the new one."""
    require_role(by, "admin")
    with as_validation_error(of_a_file=True):
        rules = read_rule_set(content)
    locks.hold(locks.ACCOUNTS)  # at which a change of the department's default queues too
    reach, reason = reach_of(rules), reason.strip()
    if reach.needs_reason and not reason:
        raise ValidationError(
            _("This text takes the place of one that is loaded or was used. Give a reason."),
            code="rules-reach-back",
        )
    if reach.replaces:
        _withdraw(reach.replaces, by=by, reason=reason)
    file = unsaved_file(f"{rules.key}-{rules.valid_from}.toml", content, "application/toml")
    file.save()
    text = OwnRuleSet.objects.create(
        key=rules.key, valid_from=rules.valid_from, content=_content(rules), file=file, loaded_by=by
    )
    after = {"name": rules.name, **rule_sets.fingerprint_of(text)}
    audit.log(by=by, action=Action.RULES_LOADED, subject=text, after=after, reason=reason)
    return text


@transaction.atomic
def withdraw_rule_set(*, text: OwnRuleSet, by: User, reason: str) -> None:
    require_role(by, "admin")
    locks.hold(locks.ACCOUNTS)
    text.refresh_from_db()
    check_withdrawal(text)
    _withdraw(text, by=by, reason=required_reason(reason))


def check_withdrawal(text: OwnRuleSet) -> None:
    """A text stays while work needs it and no earlier text would hold in its place."""
    if text.withdrawn_at:
        raise ValidationError(_("This text is withdrawn already."), code="rules-withdrawn")
    if earlier_than(text):
        return
    department = Department.current()
    others = rule_sets.own_texts(text.key).exclude(pk=text.pk)
    is_default = department.rules == rule_sets.OWN + text.key
    if is_default and not others.filter(valid_from__lte=department.today()).exists():
        raise ValidationError(
            _(
                "New inspections start with this rule set. First choose another default in the "
                "settings, or load a corrected text with the same key and first day."
            ),
            code="rules-are-default",
        )
    if rule_set_uses.unsigned(text.key, text.valid_from):
        raise ValidationError(
            _(
                "Inspections that are not yet signed use this text. First have them signed, "
                "abandoned or moved to another rule set, or load a corrected text with the same "
                "key and first day."
            ),
            code="rules-in-use",
        )


def earlier_than(text: OwnRuleSet) -> OwnRuleSet | None:
    return rule_sets.own_texts(text.key).filter(valid_from__lt=text.valid_from).last()


def _content(rules: RuleSet) -> str:
    return json.dumps(rules.as_json(), ensure_ascii=False)


def _withdraw(text: OwnRuleSet, *, by: User, reason: str) -> None:
    text.withdrawn_at = timezone.now()
    text.save(update_fields=["withdrawn_at"])
    before = audit.snapshot(text, ["key", "valid_from"])
    audit.log(by=by, action=Action.RULES_WITHDRAWN, subject=text, before=before, reason=reason)
