from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.members.roles import Role
from accounts.registry.models import IdType
from accounts.segments.models import Segment, SegmentCode
from core.web.forms import ActionForm, CodeField, DocumentField, text_area
from operations.position_transfers import checklist
from operations.position_transfers.models import Cause
from operations.position_transfers.review import next_day

_ID_TYPES = [("", "—"), *IdType.choices]


class Outline(forms.Widget):
    """No input: a cause's checklist, which the page shows while that cause is chosen."""

    template_name = "position_transfers/outline.html"
    use_fieldset = True


class PlaceForm(ActionForm):
    segments = forms.MultipleChoiceField(
        label=_("Segments"),
        choices=SegmentCode.choices,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Tick those in which the account has this code. Others can be added afterwards."),
    )
    account = CodeField(label=_("Origin account"), max_length=12)
    party = CodeField(label=_("Party code"), max_length=5, required=False, help_text=_("Only in an omnibus account."))

    def offer_segments(self, codes: list[str]) -> None:
        field: Any = self.fields["segments"]
        field.choices = [(code, SegmentCode(code).label) for code in codes]


class OriginForm(PlaceForm):
    def prepare(self) -> None:
        segments = Segment.objects.filter(code__in=self.seat.segments(Role.SIGN), has_position_transfer=True)
        self.offer_segments(sorted(segments.values_list("code", flat=True)))


class CauseForm(ActionForm):
    cause = forms.ChoiceField(label=_("Cause"), choices=[("", "—"), *Cause.choices])
    holder_name = forms.CharField(label=_("Present holder's name"), max_length=200)
    reason = text_area(_("Reasons"))

    def prepare(self) -> None:
        self.initial = {name: getattr(self.subject, name) for name in self.fields}


class StartForm(OriginForm, CauseForm):
    holder_id_type = forms.ChoiceField(label=_("Holder's document type"), choices=_ID_TYPES)
    holder_id = CodeField(label=_("Holder's document number"), max_length=30)

    def prepare(self) -> None:
        OriginForm.prepare(self)
        for cause in Cause:
            widget = Outline({"cause": cause.value, "needs": checklist.outline(cause)})
            label = _("What you will need")
            self.fields[f"outline_{cause}"] = forms.Field(label=label, widget=widget, required=False, disabled=True)
        outlines = [f"outline_{cause}" for cause in Cause]
        holder = ["holder_name", "holder_id_type", "holder_id"]
        self.order_fields(["cause", *outlines, *holder, "account", "party", "segments", "reason"])

    def clean(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name in self.base_fields}


class DestinationForm(PlaceForm):
    member = CodeField(label=_("Destination member's code"), max_length=12)
    account = CodeField(
        label=_("Destination account"),
        max_length=12,
        help_text=_("If it is at another member, ask that member for the code. The chamber verifies it."),
    )
    holder_name = forms.CharField(label=_("New holder's name"), max_length=200, required=False)
    holder_id_type = forms.ChoiceField(label=_("Holder's document type"), choices=_ID_TYPES, required=False)
    holder_id = CodeField(label=_("Holder's document number"), max_length=30, required=False)
    share = forms.IntegerField(
        label=_("Parts of the whole"),
        initial=1,
        required=False,
        help_text=_("In proportion to the other holders' parts: 1 and 1 are halves, 2 and 1 are two thirds and one."),
    )
    field_order = ["holder_name", "holder_id_type", "holder_id", "share", "member", "account", "party", "segments"]

    def prepare(self) -> None:
        transfer = self.subject
        self.offer_segments(transfer.segment_codes)
        self.initial = {"segments": transfer.segment_codes}
        for name in ("holder_name", "holder_id_type", "holder_id", "share"):
            if transfer.keeps_holder:
                del self.fields[name]
            else:
                self.fields[name].required = True
        if not transfer.keeps_holder:
            self.initial["member"] = transfer.member.code


class RemoveOriginForm(ActionForm):
    segment = forms.ChoiceField(label=_("Segment"), choices=SegmentCode.choices)

    def prepare(self) -> None:
        field: Any = self.fields["segment"]
        field.choices = [(origin.segment_id, str(origin)) for origin in self.subject.origins.all()]


class RemoveDestinationForm(ActionForm):
    destination = forms.TypedChoiceField(label=_("Destination"), coerce=int)

    def prepare(self) -> None:
        field: Any = self.fields["destination"]
        field.choices = [(each.pk, f"{each} · {each.holder_name}") for each in self.subject.destinations.all()]


class AttachForm(ActionForm):
    purpose = forms.ChoiceField(label=_("Requirement"))
    title = forms.CharField(label=_("Title"), max_length=200, required=False)
    file = DocumentField(label=_("File"))

    def prepare(self) -> None:
        items = sorted(checklist.checklist(self.subject), key=lambda item: item.document is not None)
        newer = _("New version: %(title)s")
        field: Any = self.fields["purpose"]
        field.choices = [
            *((item.purpose, item.label) for item in items if not item.document),
            (checklist.FURTHER, _("Another document")),
            *((item.purpose, newer % {"title": item.label}) for item in items if item.document),
        ]
        self.fields["title"].widget.attrs["data-only-if"] = f"purpose={checklist.FURTHER}"


class FileForm(ActionForm):
    note = text_area(_("Note for the chamber"), required=False)


class SignForm(ActionForm):
    agrees = forms.BooleanField(label=_("I sign this request as the member's legal representative."))


class AcceptForm(ActionForm):
    book_on = forms.DateField(label=_("Booking day"))

    def prepare(self) -> None:
        self.initial = {"book_on": next_day(self.subject)}
        if self.subject.keeps_holder:
            self.fields["book_on"].disabled = True
            self.fields["book_on"].help_text = _("With the same holder, always the next business day.")


class RemarkForm(ActionForm):
    reason = text_area(_("Reason"), help_text=_("The member reads this. Reveal nothing of another member's accounts."))


class RescheduleForm(RemarkForm, AcceptForm):
    pass
