"""Why an instrument is out of service, in the reader's language."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts import audit
from accounts.audit.descriptions import describe
from accounts.models import AuditEntry
from common import on_site
from instruments.actions import Action
from instruments.models import Instrument
from metrology.messages import Message, verbatim

FAILED_CHECK = gettext_noop("failed its check")
# An entry of the trail that takes an instrument out of service may have one of these keys.
FAILED_IN = gettext_noop("failed its check in case")
WAS_SOUND = gettext_noop("sound until then")


def out_of_service(reason: str) -> str:
    shown = _(reason) if reason == FAILED_CHECK else reason
    return _("out of service: %(reason)s") % {"reason": shown}


def why_taken_out(entry: AuditEntry) -> Message:
    if case := entry.after.get(FAILED_IN):
        return Message("failed its check in case %(case)s", case=case)
    return verbatim(entry.reason)


def failed_only_later(instrument_id: int) -> bool:
    """Work from a device was done before the instrument went out of service, so a recall has it."""
    if on_site.scene().copied_at is None:
        return False
    entries = audit.history(Instrument(pk=instrument_id), Action.INSTRUMENT_OUT_OF_SERVICE)
    last = entries.last()
    return last is not None and (describe(last).done_at or last.at) > on_site.now()
