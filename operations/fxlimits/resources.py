from decimal import Decimal

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat, has_role
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.segments.models import SegmentCode
from accounts.tokens.models import Scope
from accounts.web.resources import Resource
from core.actors import Actor
from core.money import Currency
from core.web.actions import Action
from core.web.forms import ActionForm
from core.web.menus import Section
from core.web.shown import shown
from operations.fxlimits.models import FxLimit
from operations.fxlimits.services import remove_limit, save_limit


class AmountForm(ActionForm):
    limit = forms.DecimalField(
        label=_("Limit"),
        decimal_places=2,
        max_digits=18,
        help_text=_("The largest net amount that it may owe on one settlement date."),
    )

    def prepare(self) -> None:
        self.initial["limit"] = self.subject.limit


class LimitForm(AmountForm):
    member = forms.ChoiceField(label=_("Non-clearing member"))
    currency = forms.ChoiceField(label=_("Currency"), choices=Currency.choices)
    field_order = ["member", "currency"]

    def prepare(self) -> None:
        self.fields["member"].choices = [(each.code, str(each)) for each in _cleared(self.subject)]  # type: ignore[attr-defined]


def _cleared(clearer: Member) -> QuerySet[Member]:
    return Member.objects.filter(agreements__clearing_member=clearer, segments=SegmentCode.FX).order_by("code")


def _clears_for_others(actor: Actor, member: Member) -> bool:
    return has_role(actor, member, Role.ADMINISTER, SegmentCode.FX) and _cleared(member).exists()


def _sets_it(actor: Actor, limit: FxLimit) -> bool:
    is_own = limit.member_id == limit.clearing_member_id
    return not is_own and has_role(actor, limit.clearing_member, Role.ADMINISTER, SegmentCode.FX)


def _change(actor: Actor, current: FxLimit, limit: Decimal) -> FxLimit:
    key = {"clearing_member": current.clearing_member.code, "member": current.member.code}
    return save_limit(actor, {**key, "currency": current.currency, "limit": limit})


class FxLimits(Resource):
    name = "fx-limits"
    model = FxLimit
    title = _("FX limits")
    intro = _(
        "The chamber sets a clearing member's limit; with none, it is zero. Its FX guarantees are added to it. "
        "A clearing member may set one for each member that it clears, and then both apply."
    )
    empty = _("No FX limit is set for you.")
    menu = (Section.SETTLEMENT, 53)
    segment = SegmentCode.FX
    scope = Scope.ACCOUNTS
    in_search = False
    columns = shown(FxLimit, "member", "clearing_member", "currency", "limit")
    ordering = ["member__code", "clearing_member__code", "currency"]
    filter_by = ["member", "currency"]
    uploads = ["fx-limits"]
    create = Action(
        "set",
        _("Set a limit"),
        lambda actor, _member, **row: save_limit(actor, row),
        LimitForm,
        Role.ADMINISTER,
        _clears_for_others,
        pauses_intake=True,
    )
    row_actions = [
        Action("change", _("Change"), _change, AmountForm, Role.ADMINISTER, _sets_it, pauses_intake=True),
        Action(
            "remove",
            _("Remove the limit"),
            remove_limit,
            needs=Role.ADMINISTER,
            when=_sets_it,
            help=_("Only your own limit will then apply to this member."),
            danger=True,
            pauses_intake=True,
        ),
    ]

    def queryset(self, seat: Seat) -> QuerySet[FxLimit]:
        concerning = FxLimit.objects.filter(Q(clearing_member=seat.member) | Q(member=seat.member))
        return concerning if seat.can(Role.READ, SegmentCode.FX) else concerning.none()


RESOURCES = [FxLimits()]
