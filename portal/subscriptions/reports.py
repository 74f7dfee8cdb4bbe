"""A report is a member's list, for one period, as one person may see it now."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.access import Seat, seat_of
from accounts.web.resources import Resource, resources
from core import formatting
from core.outbox.letters import MOST_ROWS, Addressee, Letter, LetterTable
from core.outbox.pdf import copy_pdf
from core.tables.columns import Kind
from core.web.shown import values
from portal.subscriptions.models import Mailing, Subscription


def reportable() -> dict[str, Resource]:
    return {resource.name: resource for resource in resources() if resource.report_by}


def offered_to(seat: Seat) -> dict[str, Resource]:
    return {name: each for name, each in reportable().items() if seat.can(each.needs) and each.is_for(seat)}


def title_of(subscription: Subscription) -> str:
    resource = reportable().get(subscription.report)
    return str(resource.title) if resource else subscription.report


def segments_in(resource: Resource, seat: Seat) -> list[str]:
    return [resource.segment] if resource.segment else seat.segments()


def entitled_seat(subscription: Subscription) -> Seat | None:
    """Reads the grants afresh."""
    seat = seat_of(subscription.user, subscription.member)
    return seat if seat and subscription.report in offered_to(seat) else None


@dataclass(frozen=True)
class Report:
    resource: Resource
    seat: Seat
    first_day: date
    last_day: date

    @classmethod
    def of(cls, mailing: Mailing, seat: Seat) -> "Report":
        return cls(reportable()[mailing.subscription.report], seat, mailing.first_day, mailing.last_day)

    @property
    def period(self) -> str:
        return " – ".join(map(formatting.day, dict.fromkeys([self.first_day, self.last_day])))

    @property
    def filename(self) -> str:
        days = map(str, dict.fromkeys([self.first_day, self.last_day]))
        return "_".join([self.resource.name, self.seat.member.code, *days])

    @property
    def records(self) -> QuerySet[Any]:
        column = next(column for column in self.resource.columns if column.name == self.resource.report_by)
        lookup = f"{column.path}__date__range" if column.kind is Kind.MOMENT else f"{column.path}__range"
        return self.resource.rows(self.seat).filter(**{lookup: (self.first_day, self.last_day)})

    def rows(self) -> Iterator[list[Any]]:
        return values(self.resource.columns, self.records)

    def pdf(self, language: str) -> bytes:
        """Its first rows and their number. The rest go beside it as a spreadsheet."""
        columns, total = self.resource.columns, self.records.count()
        table = LetterTable.of(self.resource.title, columns, values(columns, self.records[:MOST_ROWS]), total)
        facts = [(_("Period"), self.period), (_("Rows"), formatting.number(total))]
        paragraphs = [_("The detail follows.") if total else _("There is nothing to report for this period.")]
        letter = Letter(f"{self.resource.title} · {self.period}", paragraphs, facts=facts, tables=[table])
        return copy_pdf(letter, Addressee(self.seat.member.name, [], self.seat.user.name, language=language))
