"""Correcting one inspection for air buoyancy, in a department that follows the guide's model."""

from accounts.models import User
from inspections.actions import Action
from inspections.models import Inspection
from inspections.services.locking import changing, log
from inspections.worksheet import Worksheet


def correct_for_buoyancy(*, inspection: Inspection, by: User) -> None:
    """There is no way back, since the corrected model is the true one."""
    with changing(inspection, by=by) as current:
        if not Worksheet(current).settings["buoyancy"]:
            kept = current.kept_settings | {"buoyancy": True}
            log(current, by=by, action=Action.BUOYANCY_SWITCHED, kept_settings=kept)
