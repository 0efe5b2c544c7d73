"""The origin of a calibrated balance's formula, where the admin did not type it."""

from typing import Literal

from metrology.instruments.calibration.model_names import MODELS
from metrology.instruments.calibration.table import ErrorTable
from metrology.messages import Message, joined
from metrology.rounding import significant
from metrology.schema import Count, Flag, Strict


class Provenance(Strict):
    source: Literal["table", "dcc"]
    table: ErrorTable
    model: str  # a key of MODELS
    stated: Flag = False  # the DCC's own formula was taken, having been held against its table
    raised: Flag = False  # the derived formula had to be raised to cover the table
    file: Count | None = None  # the stored DCC

    def note(self) -> Message:
        if self.stated:
            return Message(
                "The formula is that of the digital calibration certificate. It covers the"
                " certificate's own table of errors at every load."
            )
        origins = {
            "table": Message("the certificate's table of errors"),
            "dcc": Message("the table of errors in the digital calibration certificate"),
        }
        conditions = Message("No conditions of use are included.")
        if self.table.w:
            conditions = Message(
                "Conditions of use are included as w = %(w)s·10⁻⁶.",
                w=significant(self.table.w * 1e6, 3),
            )
        derived = Message(
            "The formula was derived by Fillcheck from %(origin)s (%(count)s loads; model:"
            " %(model)s). %(conditions)s",
            origin=origins[self.source],
            count=len(self.table.points),
            model=MODELS[self.model],
            conditions=conditions,
        )
        if not self.raised:
            return derived
        raised = Message(
            "The formula was raised until it covered that table: at every load it gives at least"
            " U + |E|, less one unit in the last place of U."
        )
        return joined([derived, raised], " ")
