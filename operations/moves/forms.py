from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.web.forms import CodeField, text_area
from operations.trades.models import Side

MOST_LINES = 200


def _place_field(label: Any) -> CodeField:
    """An account's code or, in an omnibus account, `ACCOUNT/PARTY`."""
    attrs = {"list": "places", "autocomplete": "off", "aria-label": label}
    return CodeField(label=label, required=False, max_length=20, widget=forms.TextInput(attrs))


class CommonForm(forms.Form):
    destination = _place_field(_("To account"))
    reason = text_area(
        _("Reason"), required=False, help_text=_("Needed only for a move that mends an operational error.")
    )
    # Made at the preview, so that confirming twice books once.
    token = forms.RegexField(r"\A[0-9A-F]{12}\Z", required=False, widget=forms.HiddenInput)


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
