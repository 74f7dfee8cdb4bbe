from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.segments.models import SegmentCode
from accounts.segments.sessions import business_date
from core.web.forms import ActionForm, CodeField, CodesField, DocumentField, text_area
from operations.giveups import routes
from operations.giveups.links import active_links
from operations.giveups.models import GiveUpLink
from operations.moves.forms import OrdersForm

ACCOUNT_HELP = _("The holder's account at the destination. If you leave it empty, the chamber finds it.")


class LinkField(forms.ModelChoiceField):
    def __init__(self) -> None:
        super().__init__(GiveUpLink.objects.none(), label=_("Destination member"), empty_label="—")

    def label_from_instance(self, link: Any) -> str:
        return f"{link.destination} ({link.reference})"


class MemberField(forms.ModelChoiceField):
    def __init__(self, label: Any) -> None:
        super().__init__(Member.objects.order_by("code"), label=label, to_field_name="code", empty_label="—")


def _limit(label: Any, help_text: Any = "") -> forms.DecimalField:
    return forms.DecimalField(
        label=label, help_text=help_text, required=False, min_value=1, max_digits=12, decimal_places=0
    )


def _narrow(form: forms.Form, name: str, **changes: Any) -> None:
    for attribute, value in changes.items():
        setattr(form.fields[name], attribute, value)


class SendForm(OrdersForm):
    link = LinkField()
    destination = CodeField(label=_("To account"), required=False, max_length=18, help_text=ACCOUNT_HELP)
    reason = forms.CharField(label=_("Note"), required=False, max_length=2000, help_text=_("For your own records."))

    def prepare(self) -> None:
        links = active_links(self.seat.member)
        _narrow(self, "link", queryset=links, initial=links[0] if len(links) == 1 else None)


class AcceptForm(ActionForm):
    to_account = forms.ChoiceField(label=_("To account"), required=False)

    def prepare(self) -> None:
        if (give_up := self.subject) is None or give_up.destination != self.seat.member:
            del self.fields["to_account"]
            return
        places = routes.targets(give_up.source, give_up.destination, give_up.trade.instrument)
        choices = [
            (str(place), f"{place} · {place.description} · {place.account.clearing_member.code}") for place in places
        ]
        _narrow(self, "to_account", choices=choices, initial=str(give_up.target) if give_up.target in places else None)
        # A page always sends one. A program may leave it out, for the account already chosen.
        _narrow(self, "to_account", required=not self.is_bound)


class RefusalForm(ActionForm):
    reason = text_area(_("Reason"), help_text=_("The other members and the third party will read it."))


class NoteForm(ActionForm):
    note = text_area(_("Note"), required=False)


class SendOnForm(ActionForm):
    link = LinkField()
    to_account = CodeField(label=_("To account"), required=False, max_length=18, help_text=ACCOUNT_HELP)
    reason = text_area(_("The third party's instruction"))

    def prepare(self) -> None:
        _narrow(self, "link", queryset=active_links(self.seat.member))


class ClosingForm(ActionForm):
    venue = CodeField(label=_("Venue"), max_length=40)
    trade_date = forms.DateField(label=_("Trade date"))
    trade_ids = CodesField(
        label=_("Closing trades"), max_length=2000, help_text=_("Their numbers at the venue, separated by spaces.")
    )
    note = text_area(_("Note"), required=False)

    def prepare(self) -> None:
        self.initial = {"venue": self.subject.trade.venue.code, "trade_date": business_date(self.subject.segment_id)}


class DisownForm(ActionForm):
    statement = text_area(_("What the third party says"), help_text=_("The other members will read it."))
    evidence = DocumentField(label=_("The third party's statement"), required=False)


class SettlementForm(ActionForm):
    statement = text_area(_("How and when"), help_text=_("The other members will read it."))


class DeliveryForm(ActionForm):
    how = text_area(_("How and when"))


class RefusedOrderForm(ActionForm):
    segment = forms.ChoiceField(label=_("Segment"), choices=SegmentCode.choices)
    account = CodeField(
        label=_("Account"), max_length=18, help_text=_("In an omnibus account add the party code, as in O0101/A0001.")
    )
    order = text_area(_("Order received"))
    reason = text_area(_("Reason"))

    def prepare(self) -> None:
        segments = self.seat.member.segments.filter(code__in=self.seat.segments(Role.SEND_GIVE_UP), has_give_up=True)
        _narrow(self, "segment", choices=[(segment.code, str(segment)) for segment in segments.order_by("code")])


class ProposalForm(ActionForm):
    other = MemberField(_("The other member"))
    direction = forms.ChoiceField(
        label=_("Direction"), choices=[("out", _("We send give-ups to it")), ("in", _("We take give-ups from it"))]
    )
    link_reference = CodeField(
        label=_("Shared reference"),
        max_length=40,
        help_text=_("Only the two members will see it. Choose one that others cannot guess."),
    )

    def prepare(self) -> None:
        others = Member.objects.exclude(pk=self.seat.member.pk).exclude(status=Member.Status.EXCLUDED)
        _narrow(self, "other", queryset=others.order_by("code"))


class SendingForm(ActionForm):
    auto_send = forms.BooleanField(label=_("Send the trades that arrive with this reference"), required=False)
    auto_send_limit = _limit(_("Largest quantity sent automatically"), _("A larger trade is left for an operator."))

    def prepare(self) -> None:
        if self.subject.origin == self.seat.member:
            self.initial = _whole(self.subject, "auto_send")


class AcceptanceForm(ActionForm):
    auto_accept = forms.BooleanField(label=_("Accept automatically"), required=False)
    auto_accept_limit = _limit(
        _("Largest quantity accepted automatically"), _("A larger request waits for an operator.")
    )

    def prepare(self) -> None:
        if hasattr(self.subject, "auto_accept"):
            self.initial = _whole(self.subject, "auto_accept")


def _whole(record: Any, name: str) -> dict[str, Any]:
    limit = getattr(record, f"{name}_limit")
    return {name: getattr(record, name), f"{name}_limit": limit and int(limit)}


class ClearingConsentForm(AcceptanceForm):
    member = MemberField(_("Non-clearing member"))
    field_order = ["member"]

    def prepare(self) -> None:
        cleared = Member.objects.filter(agreements__clearing_member=self.seat.member)
        _narrow(self, "member", queryset=cleared.order_by("code"))


class LimitForm(ActionForm):
    origin = MemberField(_("Origin member"))
    holder_id = CodeField(
        label=_("Third party's document number"),
        required=False,
        max_length=30,
        help_text=_("Leave it empty for all third parties. The origin will be told who it is."),
    )
    instrument = CodeField(
        label=_("Instrument"), required=False, max_length=30, help_text=_("Leave it empty for all instruments.")
    )
    per_request = _limit(_("Maximum per request"))
    per_day = _limit(_("Maximum per day"))
    conditions = text_area(
        _("Conditions"), required=False, help_text=_("Shown on each request. Your operators must check them.")
    )

    def prepare(self) -> None:
        origins = GiveUpLink.objects.filter(destination=self.seat.member).values("origin")
        _narrow(self, "origin", queryset=Member.objects.filter(pk__in=origins).order_by("code"))


class SuspensionForm(ActionForm):
    member = MemberField(_("Member"))
    segment = forms.ChoiceField(
        label=_("Segment"), choices=[("", _("Every segment")), *SegmentCode.choices], required=False
    )
    breach = text_area(_("Risk limit exceeded"), help_text=_("Which limit, and by how much. The member will read it."))
