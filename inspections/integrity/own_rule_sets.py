"""The department's own rule sets, against what the trail says was loaded and withdrawn."""

from collections.abc import Iterator

from accounts import audit
from accounts.models import AuditEntry, StoredFile
from budgets.actions import Action
from budgets.models import OwnRuleSet
from budgets.rule_sets import fingerprint_of
from metrology.messages import Message, quoted


def rule_set_faults() -> Iterator[Message]:
    loaded = {e.subject: e for e in AuditEntry.objects.filter(action=Action.RULES_LOADED)}
    for text in OwnRuleSet.objects.order_by("pk").iterator():
        entry, name = loaded.pop(audit.key_of(text), None), quoted(text)
        if entry is None or not _as_logged(text, entry):
            yield Message("%(text)s is not the text that the trail says was loaded.", text=name)
        if bool(text.withdrawn_at) != audit.history(text, Action.RULES_WITHDRAWN).exists():
            yield Message("%(text)s was withdrawn or put back outside the trail.", text=name)
    for entry in loaded.values():
        name = quoted(f"{entry.after['key']}, {entry.after['valid_from']}")
        yield Message("%(text)s was deleted.", text=name)


def _as_logged(text: OwnRuleSet, entry: AuditEntry) -> bool:
    try:
        stored = fingerprint_of(text)
    except StoredFile.DoesNotExist:
        return False
    return entry.user_id == text.loaded_by_id and stored.items() <= entry.after.items()
