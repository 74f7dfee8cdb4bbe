from functools import partial
from typing import Any

from django.db.models import F, Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.members.addressees import to_member, to_outsider
from accounts.members.models import Member, Venue
from accounts.members.roles import Role
from accounts.registry.models import AccountType
from core.outbox.letters import MOST_ROWS, Annex, AnnexSource, Letter, LetterTable
from core.outbox.queue import queue_notice
from core.tables.columns import Kind
from core.web.shown import Shown, shown, values
from operations.journal.models import Entry
from operations.trades.models import Batch, Rejection

REJECTION_COLUMNS = shown(Rejection, "trade_id=reference", "row", "cause", "field", "article")
_DIVERSION_COLUMNS = [
    *shown(Entry, "trade.venue", "trade.reference", "side", "instrument", "quantity"),
    Shown(
        "named",
        _("Account named"),
        Kind.CODE,
        source=lambda entry: entry.trade.buyer_account if entry.side == "buy" else entry.trade.seller_account,
    ),
]


def _rejections(batch: int, venue: str) -> QuerySet[Rejection]:
    return Rejection.objects.filter(batch=batch, venue_code=venue).order_by("pk")


def _diversions(batch: int, member: int, segment: str) -> QuerySet[Entry]:
    def named_another(side: str, column: str) -> Q:
        return Q(side=side) & ~Q(**{column: ""}) & ~Q(**{column: F("account__code")})

    first = Batch.objects.get(pk=batch).first_number
    entries = Entry.objects.filter(member=member, kind=Entry.Kind.ACCEPTANCE, segment=segment, trade__gte=first)
    entries = entries.filter(trade__batch=batch, account__type=AccountType.DAILY)
    entries = entries.filter(
        named_another("buy", "trade__buyer_account") | named_another("sell", "trade__seller_account")
    )
    return entries.select_related("trade__venue", "instrument").order_by("pk")


def _letter(subject: Any, text: Any, source: str, options: dict[str, Any], **more: Any) -> Letter:
    columns, find = _SOURCES[source]
    rows = find(**options)
    table = LetterTable.of("", columns, values(columns, rows[:MOST_ROWS]), rows.count())
    annexes = [Annex(f"{source}.csv", source, options)] if table.left_out else []
    return Letter(subject, [text], tables=[table], annexes=annexes, **more)


def tell_venues(batch: Batch) -> None:
    """The venue is told of every rejection. [4.2.2.1, 6.3.2.1]"""
    text = _("The chamber rejected the trades below. They were not registered, and may be sent again.")
    for venue in Venue.objects.filter(code__in=batch.rejections.values("venue_code")):
        options = {"batch": batch.pk, "venue": venue.code}
        write = partial(_letter, _("Rejected trades"), text, "rejections", options)
        queue_notice(f"rejections:{batch.pk}:{venue.code}", to_outsider(venue), write, about=batch, formal=False)


def tell_of_diversion(batch: Batch, member_id: int, segment: str) -> None:
    text = _(
        "These trades named an account or a grouped party that does not exist, is closed or cannot take "
        "them. They are in your daily account: allocate them before trade management closes."
    )
    write = partial(
        _letter,
        _("Trades placed in your daily account"),
        text,
        "diversions",
        {"batch": batch.pk, "member": member_id, "segment": segment},
        article="1.4.2.2",
        link=reverse("allocate"),
    )
    to = to_member(Member.objects.get(pk=member_id), [Role.ALLOCATE, Role.ADMINISTER], segment)
    queue_notice(f"diversion:{batch.pk}:{member_id}:{segment}", to, write, about=batch, segment=segment, formal=False)


_SOURCES: dict[str, Any] = {
    "rejections": (REJECTION_COLUMNS, _rejections),
    "diversions": (_DIVERSION_COLUMNS, _diversions),
}


def _annex(source: str, **options: Any) -> Any:
    columns, find = _SOURCES[source]
    return columns, values(columns, find(**options))


ANNEXES = [AnnexSource(source, partial(_annex, source)) for source in _SOURCES]
