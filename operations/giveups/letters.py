"""What the letters to members and to third parties say alike. None of it names an account."""

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from core import formatting
from operations.giveups.models import GiveInLimit, GiveUp

Facts = list[tuple[StrOrPromise, StrOrPromise]]


def give_up_facts(give_up: GiveUp) -> Facts:
    return [
        (_("Give-up"), give_up.number),
        (_("Origin member"), str(give_up.origin)),
        (_("Destination member"), str(give_up.destination)),
        (_("Trade"), str(give_up.trade)),
        (_("Instrument"), give_up.trade.instrument.code),
        (_("Side"), give_up.get_side_display()),
        (_("Quantity"), formatting.number(give_up.quantity)),
        (_("Price"), formatting.amount(give_up.price)),
    ]


def limit_facts(limit: GiveInLimit) -> Facts:
    facts: Facts = [
        (_("Number"), limit.number),
        (_("Origin member"), str(limit.origin)),
        (_("Destination member"), str(limit.destination)),
        (_("Third party"), f"{limit.client.name} ({limit.client.third_party})" if limit.client else ""),
        (_("Instrument"), str(limit.instrument or "")),
        (_("Maximum per request"), formatting.number(limit.per_request) if limit.per_request else ""),
        (_("Maximum per day"), formatting.number(limit.per_day) if limit.per_day else ""),
        (_("Conditions"), limit.conditions),
    ]
    return [(label, value) for label, value in facts if value]


def limit_text(limit: GiveInLimit) -> str:
    text = _("From this notice on, %(destination)s takes give-ups from %(origin)s only within the terms below.")
    return text % {"destination": limit.destination.name, "origin": limit.origin.name}
