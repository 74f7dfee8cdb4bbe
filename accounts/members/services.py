"""Admitting members and keeping their data, and that of venues and authorities."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.access import find_member
from accounts.members.models import Agreement, Authority, Member, Venue
from accounts.registry.models import Account
from accounts.registry.opening import open_admission_accounts
from accounts.segments.models import Segment
from core.actors import Actor
from core.audit import log
from core.duties import Duty, require_duty
from core.errors import RuleError, require_reason
from core.records import delete_record, save_record
from core.tables.cells import normalise_nit
from core.tables.columns import Record
from core.transactions import writing


def save_member(actor: Actor, record: Record) -> Member:
    """Creates or updates a member. Admission to a segment creates that segment's accounts."""
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        member = Member.objects.filter(code=record["code"]).first() or Member()
        names = ("code", "name", "kind", "status", "legal_representative", "email", "language")
        values = {name: record[name] for name in names if record.get(name)}
        _check_kind(member, values["kind"])
        save_record(actor, member, values | {"nit": normalise_nit(record["nit"])}, members=[record["code"]])
        _set_agreements(actor, member, record.get("clearing_members") or [])
        _admit(actor, member, record["segments"])
        return member


def _check_kind(member: Member, kind: str) -> None:
    if member.pk is None or member.kind == kind:
        return
    changes_clearer = Member.Kind.NON_CLEARING in (member.kind, kind)
    if changes_clearer or member.cleared_agreements.exists():
        message = _("That change of kind would leave accounts without a valid clearing member.")
        raise RuleError("kind_in_use", message, article="1.4.1.5", field="kind")


def _set_agreements(actor: Actor, member: Member, codes: list[str]) -> None:
    def refuse(code: str, message: Any) -> RuleError:
        return RuleError(code, message, article="1.4.1.5", field="clearing_members")

    if member.is_clearing:
        if set(codes) - {member.code}:
            raise refuse("clears_itself", _("A clearing member clears its own accounts. Leave this empty."))
        return
    if not codes:
        if not member.agreements.exists():
            raise refuse("agreement_required", _("A non-clearing member needs a general clearing member."))
        return
    for agreement in member.agreements.exclude(clearing_member__code__in=codes):
        clearer = agreement.clearing_member
        if member.accounts.filter(clearing_member=clearer, status=Account.Status.ACTIVE).exists():
            message = _("%(code)s still clears active accounts of this member. Close them first.")
            raise refuse("agreement_in_use", message % {"code": clearer.code})
        delete_record(actor, agreement, members=[member.code, clearer.code])
    for rank, code in enumerate(dict.fromkeys(codes)):
        clearer = find_member(code, "clearing_members")
        if clearer.kind != Member.Kind.GENERAL:
            raise refuse("not_general", _("%(code)s is not a general clearing member.") % {"code": code})
        terms = {"member": member, "clearing_member": clearer}
        agreement = Agreement.objects.filter(**terms).first() or Agreement(**terms)
        save_record(actor, agreement, {"rank": rank}, members=[member.code, code])


def _admit(actor: Actor, member: Member, codes: list[str]) -> None:
    admitted = set(member.segment_codes())
    if admitted - set(codes):
        message = _("A member keeps the segments it was admitted to. List them all, or change its status.")
        raise RuleError("segment_kept", message, field="segments")
    for segment in Segment.objects.filter(code__in=set(codes) - admitted).order_by("code"):
        member.segments.add(segment)
        summary = _("Admitted to a segment")
        log.record(
            actor, "member.admitted", summary, member, note=str(segment), members=[member.code], segment=segment.code
        )
        open_admission_accounts(actor, member, segment)


def save_venue(actor: Actor, record: Record) -> Venue:
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        venue = Venue.objects.filter(code=record["code"]).first() or Venue()
        save_record(actor, venue, {name: record[name] for name in ("code", "name", "email")})
        if set(venue.segments.values_list("code", flat=True)) != set(record["segments"]):
            venue.segments.set(record["segments"])
            detail = {"segments": record["segments"]}
            log.record(actor, "venue.authorised", _("Segments changed"), venue, detail=detail)
        return venue


def set_venue_link(actor: Actor, venue: Venue, *, is_up: bool, reason: str) -> None:
    """While a venue's link is down its trades are rejected. [4.2.2.1, 6.3.2.1]"""
    with writing(pause_intake=True):
        require_duty(actor, Duty.OPERATIONS)
        require_reason(reason)
        Venue.objects.filter(pk=venue.pk).update(link_is_up=is_up)
        summary = _("Link restored") if is_up else _("Link marked as down")
        log.record(actor, "venue.link_up" if is_up else "venue.link_down", summary, venue, note=reason)


def save_authority(actor: Actor, authority: Authority | None, **values: Any) -> Authority:
    with writing():
        require_duty(actor, Duty.COMPLIANCE)
        return save_record(actor, authority or Authority(), values)
