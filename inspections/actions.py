"""What the audit trail records of inspections, their numbers and traders."""

from django.utils.translation import gettext_lazy as _

from accounts.audit.codes import Actions


class Action(Actions):
    STARTED = "inspection.started", _("Inspection started")
    CHANGED = "inspection.changed", _("Inspection changed")
    INSTRUMENTS_CHOSEN = "inspection.instruments.chosen", _("Instruments chosen")
    SUBMITTED = "inspection.submitted", _("Submitted for review")
    TAKEN_BACK = "inspection.taken-back", _("Taken back")
    RETURNED = "inspection.returned", _("Returned with comments")
    ABANDONED = "inspection.abandoned", _("Abandoned")
    SIGNED = "inspection.signed", _("Signed")
    BUOYANCY_SWITCHED = "inspection.buoyancy.on", _("Corrected for air buoyancy")
    UPHELD = "inspection.upheld", _("Report left standing despite a doubt")
    TAKEN_IN = "inspection.taken-in", _("Lost report taken back in")
    RESTORED = "installation.restored", _("Restored from a backup")
    NUMBERS_STATED = "numbers.stated", _("Report numbers stated")
    NUMBERS_LOST = "numbers.lost", _("Further report numbers found to be lost")
    AMENDMENT_STARTED = "amendment.started", _("Amendment started")
    PACK_REPLACED = "draw.pack.replaced", _("Replacement drawn")
    READING_ENTERED = "reading.entered", _("Reading entered")
    READING_IMPORTED = "reading.imported", _("Readings imported")
    FILE_KEPT = "reading.file-kept", _("Imported file kept")
    READING_CORRECTED = "reading.corrected", _("Reading corrected")
    READING_CONFIRMED = "reading.confirmed", _("Reading confirmed")
    READING_STRUCK_OUT = "reading.struck-out", _("Reading struck out")
    QUERIED = "query.raised", _("Value queried")
    QUERY_ANSWERED = "query.answered", _("Query answered")
    CHECK_PASSED = "check.passed", _("Balance check passed")
    CHECK_FAILED = "check.failed", _("Balance check failed")
    PHOTO_ADDED = "photo.added", _("Photo added")
    PHOTO_CAPTION_CHANGED = "photo.caption.changed", _("Caption changed")
    PHOTO_LEFT_OUT = "photo.left-out", _("Photo left out of the report")
    PHOTO_PUT_BACK = "photo.put-back", _("Photo put back into the report")
    MEASURE_RECORDED = "measure.recorded", _("Measure recorded")
    MEASURE_CHANGED = "measure.changed", _("Measure changed")
    TRADER_ADDED = "trader.added", _("Trader added")
    TRADER_CHANGED = "trader.changed", _("Trader changed")
