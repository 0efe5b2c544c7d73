"""A checklist as a form. An item that is at fault takes a remark and a photo."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import StoredFile
from accounts.stored_files import read_picture
from common.localising import say
from inspections.checklists import Answered
from inspections.services.photos import LONGEST_SIDE
from metrology.law.checklist import Item

OUTCOMES = [("holds", _("In order")), ("fails", _("At fault")), ("unchecked", _("Not checked"))]


class Row(NamedTuple):
    item: Item
    outcome: forms.BoundField
    remark: forms.BoundField
    photo: forms.BoundField
    has_photo: bool


class ChecklistForm(forms.Form):
    rest = forms.ChoiceField(choices=[OUTCOMES[0], OUTCOMES[2]], required=False)

    def __init__(
        self, *args: Any, items: Sequence[Item], earlier: Sequence[Answered], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.items, self.photos = items, dict[str, StoredFile]()
        self.earlier = {each.key: each for each in earlier if each.outcome != "unchecked"}
        for item in items:
            was = self.earlier.get(item.key)
            self.fields[item.key] = forms.ChoiceField(
                label=say(item.text),
                choices=OUTCOMES,
                required=False,
                widget=forms.RadioSelect,
                initial=was and was.outcome,
            )
            self.fields[f"{item.key}-remark"] = forms.CharField(
                label=gettext("What you found"),
                max_length=500,
                required=False,
                initial=was and was.remark,
            )
            self.fields[f"{item.key}-photo"] = forms.FileField(
                label=gettext("Photo"),
                required=False,
                widget=forms.FileInput({"accept": "image/jpeg,image/png,image/webp"}),
            )

    def rows(self) -> Iterator[Row]:
        for item in self.items:
            outcome, remark, photo = (self[item.key + part] for part in ("", "-remark", "-photo"))
            yield Row(item, outcome, remark, photo, has_photo=bool(self._photo_of(item)))

    def _photo_of(self, item: Item) -> str:
        return self.earlier[item.key].photo if item.key in self.earlier else ""

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for item in (each for each in self.items if data.get(each.key) == "fails"):
            try:
                self._read_photo(item)
            except ValidationError as refusal:
                self.add_error(f"{item.key}-photo", refusal)
        if not (data.get("rest") == "holds" or any(data.get(item.key) for item in self.items)):
            raise ValidationError(gettext("No item has an answer."), code="required")
        return data

    def _read_photo(self, item: Item) -> None:
        data = self.cleaned_data
        if upload := data.get(f"{item.key}-photo"):
            self.photos[item.key] = read_picture(upload, longest_side=LONGEST_SIDE)
        elif not (self._photo_of(item) or data.get(f"{item.key}-remark")):
            text = gettext("Add a photo. If none can show the fault, say what you found.")
            raise ValidationError(text, code="photo-missing")

    def answers(self) -> list[Answered]:
        data, answers = self.cleaned_data, []
        for item in self.items:
            outcome = data[item.key] or data["rest"] or "unchecked"
            found = {"remark": data[f"{item.key}-remark"], "photo": self._photo_of(item)}
            evidence = found if outcome == "fails" else {}
            answers.append(Answered(**vars(item), outcome=outcome, **evidence))  # type: ignore[arg-type]
        return answers
