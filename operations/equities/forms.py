from typing import Any

from django import forms

from accounts.members.models import Venue
from accounts.segments.sessions import business_date
from core.web.forms import column_form
from operations.moves.loads import TRADE_KEY

KeyFields: Any = column_form("KeyFields", TRADE_KEY)


class TradeKeyForm(KeyFields):
    """Names a trade for staff, who pick its venue rather than remember the code."""

    def prepare(self) -> None:
        venues = [(venue.code, f"{venue.code} · {venue.name}") for venue in Venue.objects.order_by("code")]
        self.fields["venue"] = forms.ChoiceField(label=self.fields["venue"].label, choices=[("", "—"), *venues])
        self.initial = {"trade_date": business_date()}
