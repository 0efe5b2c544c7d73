"""What the audit trail records of seals and rule sets."""

from django.utils.translation import gettext_lazy as _

from accounts.audit.codes import Actions


class Action(Actions):
    SEAL_GENERATED = "seal.generated", _("Seal generated")
    SEAL_LOADED = "seal.loaded", _("Seal loaded")
    SEAL_RETIRED = "seal.retired", _("Seal retired")
    RULES_LOADED = "rule-set.loaded", _("Rule set loaded")
    RULES_WITHDRAWN = "rule-set.withdrawn", _("Rule set withdrawn")
