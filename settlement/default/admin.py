from typing import Any, ClassVar

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.approvals.models import Approval
from accounts.members.models import Member
from accounts.segments.sessions import business_date
from core import formatting
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.staff.filters import DayFilter
from core.staff.pages import admin_url
from core.staff.reference import reference_actions
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.forms import ActionForm, ReasonForm, text_area
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown
from settlement.default import loads, services
from settlement.default.columns import PLACE, figures_for
from settlement.default.comparison import closable_segments, comparisons, not_moved, other_positions
from settlement.default.models import CloseOut, CloseOutShare, MemberDefault, Method, TechnicalEquity

NUMBER = Shown("number", _("Number"), Kind.CODE)


class DeclarationForm(ActionForm):
    member = forms.ModelChoiceField(
        Member.objects.exclude(kind=Member.Kind.NON_CLEARING).order_by("code"),
        label=_("Clearing member"),
        empty_label="—",
    )
    day = forms.DateField(label=_("Date of the default"), initial=business_date)
    reason = text_area(_("Reason"), help_text=_("It goes in the letter to the member's legal representative."))
    suspend = forms.BooleanField(
        label=_("Suspend the member now"),
        required=False,
        initial=True,
        help_text=_("Its trades will be rejected, and so will those of the accounts that it clears."),
    )


class CloseOutForm(ActionForm):
    segment = forms.ChoiceField(label=_("Segment"))
    method = forms.ChoiceField(label=_("Method"), choices=[("", "—"), *Method.choices])

    def prepare(self) -> None:
        field: Any = self.fields["segment"]
        field.choices = [(segment.code, str(segment)) for segment in closable_segments(self.subject)]


def _booked(close_out: CloseOut) -> Panel:
    shares = list(close_out.shares.select_related("member", "account", "instrument").order_by("pk"))
    title = (close_out, formatting.day(close_out.business_date), close_out.segment, close_out.get_method_display())
    return Panel(" · ".join(map(str, title)), [*shown(CloseOutShare, "member"), *PLACE, *figures_for(shares)], shares)


@admin.register(MemberDefault)
class MemberDefaultAdmin(StaffAdmin):
    menu = (Section.SETTLEMENT, 90)
    in_search = True
    columns = [NUMBER, *shown(MemberDefault, "member", "member.name", "state", "date")]
    facts = [
        *columns[1:],
        shown(MemberDefault, "member.status")[0].but(label=_("Status as a member")),
        *shown(MemberDefault, "reason"),
    ]
    list_filter: ClassVar[Any] = ["state"]
    search_fields = ["=member__code"]
    detail_template = "default/comparison.html"
    create = Action(
        "add",
        _("Declare a default"),
        lambda actor, _subject, **terms: services.declare(actor, **terms),
        DeclarationForm,
        Duty.RISK,
        help=_("This moves no position. You will then see both ways of closing out, side by side."),
        danger=True,
    )
    row_actions = [
        Action(
            "execute",
            _("Execute a close-out"),
            services.execute,
            CloseOutForm,
            Duty.RISK,
            help=_("It is booked once a second person in Risk approves these exact shares. It cannot be undone."),
            danger=True,
        ),
        Action(
            "end",
            _("End the default"),
            services.end,
            ReasonForm,
            Duty.RISK,
            help=_("Any position left stays with the member, and its status does not change."),
        ),
    ]

    def page_context(self, request: HttpRequest, default: MemberDefault) -> dict[str, Any]:
        if not default.allows("execute"):
            return {}
        return {"comparisons": list(comparisons(default)), "not_moved": not_moved(default)}

    def panels(self, default: MemberDefault) -> list[Panel]:
        pending = Approval.objects.filter(action="close_out", state=Approval.State.PENDING, payload__default=default.pk)
        asked = [NUMBER.but(link=admin_url), Shown("summary", _("What")), *shown(Approval, "requested_by")]
        return [
            Panel(_("Waiting for approval"), asked, pending.order_by("pk")),
            *map(_booked, default.close_outs.select_related("segment").order_by("pk")),
            other_positions(default),
        ]


@admin.register(TechnicalEquity)
class TechnicalEquityAdmin(StaffAdmin):
    menu = (Section.REFERENCE, 62)
    intro = _("In pesos, as published by the Superintendencia Financiera. A close-out uses each member's latest.")
    columns = shown(TechnicalEquity, "member", "member.name", "date", "amount")
    ordering = ["-date", "member__code"]
    list_filter: ClassVar[Any] = [DayFilter.on("date")]
    search_fields = ["=member__code"]
    uploads = ["technical-equity"]
    create, *row_actions = reference_actions(
        TechnicalEquity,
        _("Record technical equity"),
        services.save_equity,
        loads.COLUMNS,
        lambda equity: vars(equity) | {"member": equity.member.code},
        key=("member", "date"),
        duty=Duty.RISK,
    )
