from django import forms


class ConfirmableForm(forms.Form):
    """This form can question doubtful values, and then offers a tick to confirm them.

    The tick holds only for the very values that were questioned.
    """

    queried_fields: tuple[str, ...] = ()

    @property
    def confirmed(self) -> bool:
        return self.data.get("confirmed") == self._queried()

    def ask(self, doubt: str, *, label: str) -> None:
        self.add_error(None, forms.ValidationError(doubt, code="needs-confirmation"))
        self.fields["confirmed"] = forms.BooleanField(
            label=label,
            required=False,
            widget=forms.CheckboxInput({"value": self._queried()}, check_test=lambda _: False),
        )

    def _queried(self) -> str:
        return "|".join(str(self.cleaned_data.get(name)) for name in self.queried_fields)
