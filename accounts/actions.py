"""The actions on users and on the department that the audit trail records."""

from django.utils.translation import gettext_lazy as _

from accounts.audit.codes import Actions


class Action(Actions):
    USER_CREATED = "user.created", _("User created")
    USER_CHANGED = "user.changed", _("User changed")
    USER_LANGUAGE_CHOSEN = "user.language.chosen", _("Language chosen")
    USER_UNLOCKED = "user.unlocked", _("Account unlocked")
    USER_PASSWORD_CHANGED = "user.password.changed", _("Password changed")
    USER_PASSWORD_RESET = "user.password.reset", _("Password reset")
    USER_TWO_STEP_ON = "user.two-step.on", _("Two-step login turned on")
    USER_TWO_STEP_OFF = "user.two-step.off", _("Two-step login turned off")
    DEPARTMENT_SET_UP = "department.set-up", _("Department set up")
    DEPARTMENT_CHANGED = "department.changed", _("Settings changed")
