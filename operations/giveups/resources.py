"""One page for a request, whoever reads it, and a queue for each of its three parties."""

from dataclasses import replace
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import BooleanField, Exists, ExpressionWrapper, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.segments.sessions import business_date
from core.web.actions import Action
from core.web.menus import Section, upload_links
from core.web.shown import Panel, Shown, shown
from operations.giveups import actions, clients, columns, forms, setup_resources
from operations.giveups.columns import AWAITED, DESTINATION, NUMBER, ORIGIN, STATE, TERMS, TIME_LEFT
from operations.giveups.decisions import UNDECIDED, may_decide, possible_closings
from operations.giveups.limits import limits_on
from operations.giveups.models import ClientNotice, Closing, GiveUp, UnsentGiveUp
from operations.giveups.preview import positions_once_accepted
from operations.giveups.setup_resources import LIMIT_TERMS, GiveUpResource
from operations.trades.listing import by_reference, story_url, trade_key

PENDING = Q(state=GiveUp.State.PENDING)
_QUEUED = [NUMBER.but(link=columns.page_url), STATE, AWAITED, TIME_LEFT]
_NOTICE_COLUMNS = [NUMBER, *shown(ClientNotice, "state", "topic", "client", "created_at")]
_NOTICES_GIVE_UP = shown(ClientNotice, "give_up")[0].but(link=lambda notice: columns.page_url(notice.give_up))


def involving(seat: Seat) -> QuerySet[Any]:
    mine = Q(origin=seat.member) | Q(destination=seat.member) | Q(clearer=seat.member)
    return columns.as_seen_by(seat, GiveUp.objects.filter(mine))


class GiveUps(GiveUpResource):
    name = "give-ups"
    model = GiveUp
    title = _("All give-ups")
    empty = _("Every give-up that you send, take or clear is kept here.")
    columns = [NUMBER, STATE, columns.DAY, ORIGIN, DESTINATION, *TERMS, columns.HAS_FEE]
    joins = ["origin", "destination", "clearer"]
    filter_by = ["state", "business_date", "origin", "destination", "instrument"]
    search = ["trade__reference"]
    report_by = "business_date"
    # The queues are where people act on many at once.
    row_actions = [replace(action, bulk=False) for action in actions.ALL]
    detail_template = "giveups/request.html"

    @property
    def facts(self) -> list[Shown]:  # type: ignore[override]
        return [
            *(STATE, AWAITED, TIME_LEFT, *map(columns.with_name, (ORIGIN, DESTINATION, columns.CLEARER)), *TERMS),
            *columns.only_for(columns.is_giver, columns.ORIGIN_DETAILS),
            *columns.only_for(columns.is_taker, columns.DESTINATION_DETAILS),
            *columns.DETAILS,
        ]

    def queryset(self, seat: Seat) -> QuerySet[Any]:
        return involving(seat)

    def searched(self, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        number = GiveUp.pk_of(text)
        return by_reference(rows, text) if number is None else rows.filter(pk=number)

    def panels(self, seat: Seat, give_up: Any) -> list[Panel]:
        own_notices = give_up.client_notices.filter(member=seat.member).select_related("client")
        notice_columns = [NUMBER.but(link=ClientNotices().url), *_NOTICE_COLUMNS[1:]]
        panels = [Panel(_("Notices to the third party"), notice_columns, own_notices, name="notices")]
        if columns.is_giver(give_up) and may_decide(give_up, GiveUp.Decision.CLOSED_OUT):
            title, latest = _("Trades that could close the position"), possible_closings(give_up)
            panels.insert(0, Panel(title, [*trade_key(Closing), *shown(Closing, "quantity")], latest, name="closings"))
        if not give_up.is_pending:
            return panels
        changes = [(give_up.from_account, give_up, -give_up.quantity)] if columns.is_giver(give_up) else []
        changes += [(give_up.to_account, give_up, give_up.quantity)] if columns.is_taker(give_up) else []
        limits = limits_on(give_up) if seat.member in (give_up.origin, give_up.destination) else []
        limits_panel = Panel(_("Limits on give-ins"), [NUMBER, *LIMIT_TERMS], limits, name="limits")
        return [positions_once_accepted(changes), limits_panel, *panels]

    def page_context(self, seat: Seat, give_up: Any) -> dict[str, Any]:
        is_giver = columns.is_giver(give_up)
        queue = "give-outs" if is_giver else "give-ins" if give_up.destination == seat.member else "cleared-give-ins"
        return {
            "back": reverse(f"{queue}-list"),
            "kind": next(each.title for each in RESOURCES if each.name == queue),
            "story_url": story_url(give_up) if is_giver or give_up.move_id else "",
            "must_decide": is_giver and give_up.state in GiveUp.NOT_TAKEN and not give_up.decision,
        }


class Queue(GiveUps):
    """The day's requests and whatever else needs this member, with the pending ones first."""

    has_page = False
    in_search = False
    report_by = ""
    refresh_seconds = 10
    ordering = ["-is_waiting", "-pk"]
    joins = [*columns.JOINS, "to_account__holder", "to_party__client"]
    # The field that holds the reader's member, and the older requests that stay in its queue.
    party: str
    lingering = Q()

    def queryset(self, seat: Seat) -> QuerySet[Any]:
        today = [Q(segment=code, business_date=business_date(code)) for code in seat.segments()]
        rows = GiveUp.objects.filter(reduce(or_, today, self.lingering), **{self.party: seat.member})
        return columns.as_seen_by(seat, rows).annotate(is_waiting=ExpressionWrapper(PENDING, BooleanField()))


class GiveOuts(Queue):
    name = "give-outs"
    title = _("Give-outs")
    intro = _("Today's requests to other members, and earlier ones on which you still have to decide.")
    empty = _("You have sent no give-up today. To send one, tick its trade under “Trades by account”.")
    menu = (Section.TRADES, 32)
    party = "origin"
    lingering = UNDECIDED
    columns = [*_QUEUED, DESTINATION, TERMS[0].but(link=story_url), *TERMS[1:], columns.FROM, columns.DECISION]
    filter_by = ["state", "destination", "instrument"]
    uploads = ["give-ups"]
    row_actions = [actions.WITHDRAW, actions.KEEP]

    def list_context(self, seat: Seat) -> dict[str, Any]:
        tools = [
            (_("Send give-ups"), reverse("holdings-list")),
            *upload_links(self.uploads, "upload", lambda _load: True),
        ]
        return super().list_context(seat) | {"tools": tools if seat.can(Role.SEND_GIVE_UP) else []}


class GiveIns(Queue):
    name = "give-ins"
    title = _("Give-ins")
    intro = _("Today's requests from other members. What is not accepted when trade management closes is cancelled.")
    empty = _("No member has sent you a give-up today. New requests appear here by themselves.")
    menu = (Section.TRADES, 33)
    party = "destination"
    columns = [*_QUEUED, ORIGIN, *TERMS[1:], columns.TO, columns.TO_HOLDER, columns.HAS_FEE]
    filter_by = ["state", "origin", "instrument"]
    row_actions = [actions.ACCEPT, actions.REFUSE]


class ClearedGiveIns(Queue):
    name = "cleared-give-ins"
    title = _("Give-ins that you clear")
    intro = _("A non-clearing member takes a give-up only if you, who clear the account, accept it too.")
    empty = _("No give-up has been sent today to an account that you clear for another member.")
    menu = (Section.TRADES, 34)
    party = "clearer"
    columns = [*_QUEUED, ORIGIN, DESTINATION, *TERMS[1:], columns.TO, columns.TO_HOLDER]
    filter_by = ["state", "origin", "destination", "instrument"]
    row_actions = [actions.CONSENT, actions.REFUSE]

    def is_for(self, seat: Seat) -> bool:
        return seat.member.kind == Member.Kind.GENERAL and super().is_for(seat)


class UnsentGiveUps(GiveUpResource):
    name = "unsent-give-ups"
    model = UnsentGiveUp
    title = _("Not sent automatically")
    intro = _("These trades came with a give-up reference. Mend the cause, and send them from “Trades by account”.")
    empty = _("Every trade that came with a give-up reference has been sent.")
    has_page = False
    in_search = False
    columns = [
        *trade_key(UnsentGiveUp),
        *shown(UnsentGiveUp, "trade.instrument", "side", "trade.quantity"),
        Shown("cause", _("Reason")),
    ]
    filter_by = ["trade_date"]

    def queryset(self, seat: Seat) -> QuerySet[UnsentGiveUp]:
        sent = GiveUp.objects.filter(trade=OuterRef("trade"), side=OuterRef("side"), origin=OuterRef("member"))
        return seat.own(UnsentGiveUp.objects.exclude(Exists(sent)))


class ClientNotices(GiveUpResource):
    name = "give-up-notices"
    model = ClientNotice
    title = _("Notices to third parties")
    intro = _("A third party with no email address gets its notice from you. Record here that you delivered it.")
    empty = _("What your third parties are told about their give-ups is kept here.")
    columns = [*_NOTICE_COLUMNS, _NOTICES_GIVE_UP]
    filter_by = ["state", "topic"]
    search = ["client__name__icontains"]
    detail_template = "giveups/notice.html"
    create = Action(
        "refuse-order",
        _("Refuse a third party's order"),
        clients.refuse_order,
        forms.RefusedOrderForm,
        Role.SEND_GIVE_UP,
        help=_("For a give-up order that you will not send. The third party must be told."),
    )
    row_actions = [
        Action(
            "deliver",
            _("Record the delivery"),
            clients.record_delivery,
            forms.DeliveryForm,
            when=clients.may_deliver,
            bulk=True,
        )
    ]

    def queryset(self, seat: Seat) -> QuerySet[ClientNotice]:
        notices = seat.own(ClientNotice.objects.all(), segment=None)
        return notices.filter(Q(segment=None) | Q(segment__in=seat.segments()))


RESOURCES = [
    *(GiveUps(), GiveOuts(), GiveIns(), ClearedGiveIns(), UnsentGiveUps(), ClientNotices()),
    *setup_resources.RESOURCES,
]
