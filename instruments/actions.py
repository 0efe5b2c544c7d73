"""The actions on instruments and their certificates that the audit trail records."""

from django.utils.translation import gettext_lazy as _

from accounts.audit.codes import Actions


class Action(Actions):
    INSTRUMENT_REGISTERED = "instrument.registered", _("Instrument registered")
    INSTRUMENT_CHANGED = "instrument.changed", _("Instrument changed")
    INSTRUMENT_OUT_OF_SERVICE = "instrument.out-of-service", _("Taken out of service")
    INSTRUMENT_IN_SERVICE = "instrument.in-service", _("Returned to service")
    CERTIFICATE_ADDED = "certificate.added", _("Certificate added")
    CERTIFICATE_SUPERSEDED = "certificate.superseded", _("Certificate superseded")
    CERTIFICATE_WITHDRAWN = "certificate.withdrawn", _("Certificate withdrawn")
