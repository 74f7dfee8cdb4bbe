"""The destination's written limits and conditions, set after notice to the origin and the third party. [1.4.2.9]"""

import re
from decimal import Decimal

from django.db.models import Q, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.registry.models import Client
from core import cases, formatting
from core.actors import Actor
from core.errors import RuleError
from core.transactions import writing
from operations.giveups import clients, notices
from operations.giveups.links import is_within, require_whole
from operations.giveups.models import GiveInLimit, GiveUp, GiveUpLink, Route
from operations.giveups.routes import client_of
from operations.instruments.models import Instrument

ARTICLE = "1.4.2.9"


def set_limit(
    actor: Actor,
    destination: Member,
    origin: Member,
    *,
    holder_id: str = "",
    instrument: str = "",
    per_request: Decimal | None = None,
    per_day: Decimal | None = None,
    conditions: str = "",
) -> GiveInLimit:
    """Assumed: a limit for all third parties is notified to those that have had give-ups between the two
    members, and to any other with its first request."""
    pair = {"origin": origin, "destination": destination}
    with writing():
        require_role(actor, destination, Role.ADMINISTER, article=ARTICLE)
        if not GiveUpLink.objects.filter(**pair).exists():
            raise RuleError("unknown_link", _("You have no give-up link with that member."), field="origin")
        client = _find_client(destination, holder_id) if holder_id else None
        listed = Instrument.objects.filter(code=instrument).first()
        if instrument and listed is None:
            raise RuleError("unknown_instrument", _("Unknown instrument"), field="instrument")
        if per_request is None and per_day is None and not conditions.strip():
            raise RuleError("empty_limit", _("Give a limit or write the conditions."), field="conditions")
        require_whole(per_request, "per_request")
        require_whole(per_day, "per_day")
        limit = GiveInLimit.objects.create(
            **pair, client=client, instrument=listed, per_request=per_request, per_day=per_day, conditions=conditions
        )
        cases.record_opening(actor, limit, _("Limit set and notified"))
        notices.limit_set(limit)
        for each in [client] if client else _clients_so_far(origin, destination):
            clients.tell_of_limit(actor, limit, each)
        return limit


def _find_client(member: Member, number: str) -> Client:
    """A NIT may come with or without its check digit."""
    compact = re.sub(r"[\s.,]", "", number).upper()
    same = Q(third_party__id_number=compact) | Q(third_party__id_number__startswith=f"{compact}-")
    found = list(member.clients.filter(same)[:2])
    if len(found) != 1:
        message = _("That number does not identify one of your third parties. Copy it from the list of accounts.")
        raise RuleError("unknown_client", message, field="holder_id")
    return found[0]


def _clients_so_far(origin: Member, destination: Member) -> QuerySet[Client]:
    past = GiveUp.objects.filter(origin=origin, destination=destination, route=Route.THIRD_TO_THIRD)
    known = Q(pk__in=past.values("to_account__holder")) | Q(pk__in=past.values("to_party__client"))
    return destination.clients.filter(known, has_agreement=True).order_by("pk")


def lift_limit(actor: Actor, limit: GiveInLimit) -> None:
    with writing():
        require_role(actor, limit.destination, Role.ADMINISTER, article=ARTICLE)
        cases.advance(actor, limit, "lift")


def limits_on(give_up: GiveUp) -> list[GiveInLimit]:
    limits = GiveInLimit.objects.filter(
        Q(client=None) | Q(client=client_of(give_up.target)),
        Q(instrument=None) | Q(instrument=give_up.trade.instrument_id),
        origin=give_up.origin_id,
        destination=give_up.destination_id,
        state=GiveInLimit.State.ACTIVE,
    )
    return list(limits.order_by("pk"))


def require_within(give_up: GiveUp, limits: list[GiveInLimit]) -> None:
    for limit in limits:
        if limit.per_request is not None and give_up.quantity > limit.per_request:
            message = _("Under limit %(number)s, %(member)s takes at most %(most)s in one request.")
            raise _over(limit, message, limit.per_request)
        if limit.per_day is not None and not is_within(give_up.quantity, limit.per_day - _taken(give_up, limit)):
            message = _("Under limit %(number)s, %(member)s takes at most %(most)s in one day.")
            raise _over(limit, message, limit.per_day)


def _taken(give_up: GiveUp, limit: GiveInLimit) -> Decimal:
    """The day's give-ups that were booked and, for a new request, those pending too."""
    same_day = GiveUp.objects.filter(
        origin=limit.origin_id, destination=limit.destination_id, business_date=give_up.business_date
    )
    counted = Q(move__isnull=False) if give_up.pk else Q(move__isnull=False) | Q(state=GiveUp.State.PENDING)
    if limit.client_id:
        counted &= Q(to_account__holder=limit.client_id) | Q(to_party__client=limit.client_id)
    if limit.instrument_id:
        counted &= Q(trade__instrument=limit.instrument_id)
    return same_day.filter(counted).aggregate(total=Sum("quantity"))["total"] or Decimal(0)


def _over(limit: GiveInLimit, message: object, most: Decimal) -> RuleError:
    details = {"number": limit.number, "member": limit.destination.code, "most": formatting.number(most)}
    return RuleError("over_limit", str(message) % details, article=ARTICLE, field="quantity")
