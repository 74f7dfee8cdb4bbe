"""The signatory puts the request together. It can be changed while it is a draft, or when staff ask for more."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.access import find_member, require_role
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.registry.identity import normalise_document
from accounts.registry.places import find_place
from accounts.segments.models import Segment
from core import cases
from core.actors import Actor
from core.documents.models import Document
from core.documents.store import file_upload
from core.errors import Conflict, RuleError, require_reason
from core.transactions import writing
from operations.position_transfers import checklist
from operations.position_transfers.models import (
    GROUNDS,
    OTHER_HOLDER,
    PROCEDURE,
    Cause,
    Destination,
    Origin,
    PositionTransfer,
)
from operations.position_transfers.verification import destination_checks, origin_checks

LARGEST_SHARE = 1_000_000


def require_signatory(actor: Actor, member: Member, segments: Iterable[str]) -> None:
    for segment in segments:
        require_role(actor, member, Role.SIGN, segment, article=PROCEDURE)


def require_signatory_of(actor: Actor, transfer: PositionTransfer) -> None:
    """In every segment that the request has now."""
    transfer.refresh_from_db()
    require_signatory(actor, transfer.member, transfer.segment_codes)


def start(
    actor: Actor,
    member: Member,
    *,
    cause: str,
    reason: str,
    holder_id_type: str,
    holder_id: str,
    holder_name: str,
    segments: Sequence[str],
    account: str,
    party: str = "",
) -> PositionTransfer:
    with writing():
        require_signatory(actor, member, _some(segments))
        transfer = PositionTransfer.objects.create(
            member=member, cause=Cause(cause), reason=_reasons(reason), **_named(holder_id_type, holder_id, holder_name)
        )
        _set_origins(transfer, segments, account, party)
        cases.record_opening(actor, transfer, _("Draft saved"))
        return transfer


def change(actor: Actor, transfer: PositionTransfer, cause: str, reason: str, holder_name: str) -> None:
    with writing():
        _require_editable(actor, transfer)
        terms = {"cause": Cause(cause), "reason": _reasons(reason), "holder_name": holder_name.strip()}
        if all(getattr(transfer, name) == value for name, value in terms.items()):
            return
        if (cause in OTHER_HOLDER) == transfer.keeps_holder and transfer.destinations.exists():
            message = _("With that cause the positions would go to other holders. Remove the destinations first.")
            raise RuleError("cause_changes_holder", message, article=GROUNDS, field="cause")
        _amend(actor, transfer, "change", terms["reason"], **terms)
        for origin in transfer.origins.all():
            for check in origin_checks(origin):
                check.require()
        for destination in transfer.destinations.all():
            _require_other_member(transfer, destination.member)
        if transfer.keeps_holder:
            transfer.destinations.update(holder_name=transfer.holder_name)


def add_origin(
    actor: Actor, transfer: PositionTransfer, segments: Sequence[str], account: str, party: str = ""
) -> None:
    """In a segment that the request already has, it replaces the origin."""
    with writing():
        _require_editable(actor, transfer)
        require_signatory(actor, transfer.member, _some(segments))
        origins = _set_origins(transfer, segments, account, party)
        _amend(actor, transfer, "add_origin", "\n".join(map(str, origins)))


def remove_origin(actor: Actor, transfer: PositionTransfer, segment: str) -> None:
    with writing():
        _require_editable(actor, transfer)
        origin = _origin_in(transfer, segment, "segment")
        if transfer.origins.count() == 1:
            message = _("A request needs at least one segment. Withdraw it instead.")
            raise RuleError("segment_required", message, field="segment")
        # First, so that the note is filed under the segment that it names too.
        _amend(actor, transfer, "remove_origin", str(origin))
        transfer.destinations.filter(segment=segment).delete()
        origin.delete()


def add_destination(
    actor: Actor,
    transfer: PositionTransfer,
    *,
    segments: Sequence[str],
    member: str,
    account: str,
    party: str = "",
    holder_id_type: str = "",
    holder_id: str = "",
    holder_name: str = "",
    share: int | None = None,
) -> None:
    """An account of the filing member is checked now. Another member's is looked up only by staff."""
    with writing():
        _require_editable(actor, transfer)
        firm = find_member(member)
        _require_other_member(transfer, firm)
        terms = _new_holder(transfer, holder_id_type, holder_id, holder_name, 1 if share is None else share)
        added = []
        for segment in _some(segments):
            origin = _origin_in(transfer, segment, "segments")
            destination = Destination(
                transfer=transfer, segment_id=segment, member=firm, account_code=account, party_code=party, **terms
            )
            _require_new(destination)
            destination.save()
            for check in destination_checks(origin, destination) if firm == transfer.member else ():
                check.require()
            share = "" if transfer.keeps_holder else f" · {_('Parts of the whole')}: {destination.share}"
            added.append(f"{destination} · {destination.holder}{share}")
        _amend(actor, transfer, "add_destination", "\n".join(added))


def remove_destination(actor: Actor, transfer: PositionTransfer, destination: int) -> None:
    with writing():
        _require_editable(actor, transfer)
        row = transfer.destinations.filter(pk=destination).first()
        if row is None:
            raise RuleError("unknown_destination", _("The request has no such destination."), field="destination")
        row.delete()
        _amend(actor, transfer, "remove_destination", f"{row} · {row.holder}")


def attach(actor: Actor, transfer: PositionTransfer, purpose: str, file: Any, title: str = "") -> Document:
    """A second document for an item of the checklist supersedes the first, and both stay."""
    with writing():
        _require_editable(actor, transfer)
        items = {item.purpose: item for item in checklist.checklist(transfer)}
        if purpose == checklist.FURTHER:
            purpose, earlier = f"{purpose}:{sum(key.startswith(purpose) for key in items) + 1}", None
        elif purpose in items:
            title, earlier = title or str(items[purpose].label), items[purpose].document
        else:
            raise RuleError("unknown_item", _("Choose an item of the checklist."), field="purpose")
        filing = {"about": transfer, "member": transfer.member.code, "segment": transfer.segment_id}
        document = file_upload(actor, file, title=title, purpose=purpose, supersedes=earlier, **filing)
        cases.advance(actor, transfer, "attach", note=document.title)
        return document


def _require_editable(actor: Actor, transfer: PositionTransfer) -> None:
    require_signatory_of(actor, transfer)
    cases.require_step(transfer, "change")


def _amend(actor: Actor, transfer: PositionTransfer, step: str, note: str, **terms: Any) -> None:
    cases.advance(actor, transfer, step, note=note, signed_by="", signed_at=None, **terms)


def _some(segments: Sequence[str]) -> list[str]:
    if not segments:
        raise RuleError("segment_required", _("Choose at least one segment."), field="segments")
    return sorted(set(segments))


def _reasons(reason: str) -> str:
    require_reason(reason, _("Give the reasons for the transfer."), article=GROUNDS)
    return reason.strip()


def _named(id_type: str, number: str, name: str) -> dict[str, Any]:
    named = {"holder_id_type": id_type, "holder_id": number, "holder_name": name.strip()}
    if lacking := next((field for field, value in named.items() if not value), None):
        message = _("An identified third party needs its document type, number and name.")
        raise RuleError("holder_required", message, article=PROCEDURE, field=lacking)
    return named | {"holder_id": normalise_document(id_type, number)}


def _set_origins(transfer: PositionTransfer, segments: Sequence[str], account: str, party: str) -> list[Origin]:
    origins = []
    for segment in Segment.objects.filter(code__in=segments).order_by("code"):
        if not segment.has_position_transfer:
            message = _("This kind of move does not exist in %(segment)s.") % {"segment": segment}
            raise RuleError("not_in_segment", message, article=GROUNDS, field="segments")
        place = find_place(transfer.member, segment.code, account, party, field="account")
        origin, _created = transfer.origins.update_or_create(segment=segment, defaults=place._asdict())
        for check in origin_checks(origin):
            check.require()
        origins.append(origin)
    return origins


def _origin_in(transfer: PositionTransfer, segment: str, field: str) -> Origin:
    origin = transfer.origins.filter(segment=segment).first()
    if origin is None:
        message = _("The request has no origin account in that segment. Positions stay in their segment.")
        raise RuleError("no_origin", message, article=GROUNDS, field=field)
    return origin


def _require_other_member(transfer: PositionTransfer, member: Member) -> None:
    if transfer.cause == Cause.CHANGE_OF_MEMBER and member == transfer.member:
        message = _("For a change of member, the destination must be at another member.")
        raise RuleError("same_member", message, article=GROUNDS, field="member")


def _new_holder(transfer: PositionTransfer, id_type: str, number: str, name: str, share: int) -> dict[str, Any]:
    if transfer.keeps_holder:
        named = _named(id_type or transfer.holder_id_type, number or transfer.holder_id, transfer.holder_name)
    else:
        named = _named(id_type, number, name)
    is_same = (named["holder_id_type"], named["holder_id"]) == transfer.identity
    if is_same and not transfer.keeps_holder:
        message = _("With this cause the positions go to somebody else. Name the new holder.")
        raise RuleError("same_holder", message, article=GROUNDS, field="holder_id")
    if transfer.keeps_holder and not is_same:
        message = _("With this cause the positions stay with the same holder.")
        raise RuleError("other_holder", message, article=GROUNDS, field="holder_id")
    if not 1 <= share <= LARGEST_SHARE:
        raise RuleError("out_of_range", _("Give a whole number of parts, from one to a million."), field="share")
    return named | {"share": share}


def _require_new(destination: Destination) -> None:
    for other in destination.transfer.destinations.filter(segment=destination.segment_id):
        if other.identity == destination.identity or other.address == destination.address:
            message = _("%(destination)s is already listed for %(holder)s. Remove it first to change it.")
            details = {"destination": other, "holder": other.holder_name}
            raise Conflict("destination_repeated", message % details, field="account")
