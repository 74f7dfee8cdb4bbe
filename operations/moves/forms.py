from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.web.forms import ActionForm, CodeField
from operations.trades.models import Side

MOST_LINES = 200


def _place_field(label: Any, help_text: Any = "") -> CodeField:
    """An account's code or, in an omnibus account, `ACCOUNT/PARTY`."""
    attrs = {"list": "places", "autocomplete": "off", "aria-label": label}
    errors = {"max_length": _("Choose the account among those suggested as you type.")}
    return CodeField(
        label=label,
        help_text=help_text,
        required=False,
        max_length=20,
        widget=forms.TextInput(attrs),
        error_messages=errors,
    )


class OrdersForm(ActionForm):
    """What all the lines share. Each kind has its own `destination` and `reason`."""

    # Made at the preview, so that confirming twice acts once.
    token = forms.RegexField(r"\A[0-9A-F]{12}\Z", required=False, widget=forms.HiddenInput)

    def lacking(self, quantity: int | None, destination: str) -> str:
        return "" if quantity else str(_("Give the quantity."))


class MoveForm(OrdersForm):
    destination = _place_field(_("To account"), _("Type its code, or search by the holder's name."))
    reason = forms.CharField(
        label=_("Reason"),
        required=False,
        max_length=2000,
        help_text=_("Needed only for a move that mends an operational error."),
    )

    def lacking(self, quantity: int | None, destination: str) -> str:
        return "" if quantity and destination else str(_("Give the quantity and the account that it goes to."))


class LineForm(forms.Form):
    chosen = forms.BooleanField(required=False, widget=forms.CheckboxInput({"aria-label": _("Include")}))
    trade = forms.IntegerField(min_value=1, max_value=10**18, widget=forms.HiddenInput)
    side = forms.ChoiceField(choices=Side.choices, widget=forms.HiddenInput)
    origin = forms.CharField(max_length=20, widget=forms.HiddenInput)
    quantity = forms.IntegerField(
        min_value=1, max_value=10**12, required=False, widget=forms.NumberInput({"aria-label": _("Quantity")})
    )
    destination = _place_field(_("Another account for this line"))

    def has_changed(self) -> bool:
        return True


Lines = forms.formset_factory(LineForm, extra=0, max_num=2 * MOST_LINES, absolute_max=2 * MOST_LINES)
