"""A member's agreements with the third parties that it acts for."""

from datetime import date

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.members.models import Member
from accounts.registry.identity import normalise_document
from accounts.registry.models import Client, Holding, ThirdParty
from accounts.registry.registrars import require_registrar
from core import clock
from core.actors import Actor
from core.audit import log
from core.errors import Conflict, RuleError, require_reason
from core.records import save_record
from core.transactions import writing


def register_client(
    actor: Actor,
    member: Member,
    id_type: str,
    id_number: str,
    name: str,
    email: str | None = None,
    agreed_on: date | None = None,
) -> Client:
    with writing():
        require_registrar(actor, member)
        _require_admitted(member)
        number = normalise_document(id_type, id_number, "id_number")
        party, _created = ThirdParty.objects.get_or_create(id_type=id_type, id_number=number)
        if known := member.clients.filter(third_party=party).first():
            message = _("That document is already registered, to “%(name)s”.") % {"name": known.name}
            raise Conflict("already_registered", message, field="id_number")
        values = {"name": name.strip(), "email": email or "", "agreed_on": _signed_on(agreed_on)}
        return save_record(actor, Client(member=member, third_party=party), values, members=[member.code])


def change_client(actor: Actor, client: Client, name: str, email: str | None) -> Client:
    """The document cannot change: another document is another third party."""
    with writing():
        require_registrar(actor, client.member)
        return save_record(actor, client, {"name": name.strip(), "email": email or ""}, members=[client.member.code])


def end_agreement(actor: Actor, client: Client, reason: str) -> None:
    with writing():
        require_registrar(actor, client.member)
        require_reason(reason)
        client.refresh_from_db()
        if not client.has_agreement:
            raise Conflict("wrong_state", _("The agreement has already ended."))
        active = {"status": Holding.Status.ACTIVE}
        if client.accounts.filter(**active).exists() or client.groupings.filter(**active).exists():
            message = _("%(name)s still has active accounts or groupings. Close them first.")
            raise RuleError("agreement_in_use", message % {"name": client.name})
        client.has_agreement = False
        _save(actor, client, "client.agreement_ended", _("Agreement ended"), reason)


def renew_agreement(actor: Actor, client: Client, agreed_on: date | None = None) -> None:
    with writing():
        require_registrar(actor, client.member)
        _require_admitted(client.member)
        client.refresh_from_db()
        if client.has_agreement:
            raise Conflict("wrong_state", _("The agreement is already in force."))
        signed_on = _signed_on(agreed_on)
        if signed_on < client.agreed_on:
            message = _("The new agreement cannot be older than the one that it renews.")
            raise RuleError("bad_dates", message, field="agreed_on")
        client.has_agreement, client.agreed_on = True, signed_on
        _save(actor, client, "client.agreement_renewed", _("Agreement renewed"))


def _save(actor: Actor, client: Client, action: str, summary: StrOrPromise, note: str = "") -> None:
    client.save()
    detail = {"agreed_on": client.agreed_on}
    log.record(actor, action, summary, client, members=[client.member.code], note=note, detail=detail)


def _signed_on(day: date | None) -> date:
    if day and day > clock.today():
        message = _("Give the date on which the agreement was signed. It cannot be in the future.")
        raise RuleError("future_date", message, field="agreed_on")
    return day or clock.today()


def _require_admitted(member: Member) -> None:
    if member.status == Member.Status.EXCLUDED:
        raise RuleError("member_excluded", _("An excluded member cannot take on third parties."))
