"""The form that asks for a pack in place of a lost one."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.draws import Pack, is_by_time, measured_count, packs_of
from inspections.models import Inspection


class ReplacementForm(forms.Form):
    pack = forms.ChoiceField(
        label=_("Pack to replace"),
        error_messages={"invalid_choice": _("That pack has been measured or replaced meanwhile.")},
    )
    reason = forms.CharField(
        label=_("Reason"), max_length=500, help_text=_("What happened to it. The report shows it.")
    )

    def __init__(self, *args: Any, inspection: Inspection, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        positions = list(enumerate(packs_of(inspection.draw), start=1))
        waiting = positions[measured_count(inspection) :]
        self.packs = {str(pack): pack for _position, pack in waiting}
        text = (
            gettext("Pack %(position)s, taken at %(pack)s")
            if is_by_time(inspection.draw)
            else gettext("Pack %(position)s, number %(pack)s in the batch")
        )
        self.fields["pack"].choices = [  # type: ignore[attr-defined]
            ("", "–"),
            *((str(pack), text % {"position": n, "pack": pack}) for n, pack in waiting),
        ]

    def clean_pack(self) -> Pack:
        return self.packs[self.cleaned_data["pack"]]
