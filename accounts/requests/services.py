"""A member's administrator asks for an account, and staff decide. [1.4.1.5]"""

from dataclasses import asdict, fields, replace
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.access import require_role
from accounts.approvals import services as four_eyes
from accounts.approvals.models import Approval
from accounts.members.models import Member
from accounts.members.roles import Role
from accounts.registry.identity import normalise_document
from accounts.registry.investors import tidy_investor_number
from accounts.registry.models import Account
from accounts.registry.opening import AccountTerms, open_account
from accounts.requests import notices
from accounts.requests.models import AccountRequest
from core import cases
from core.actors import Actor
from core.documents.store import file_upload
from core.duties import Duty, require_duty
from core.errors import Conflict, RuleError, require_reason
from core.transactions import rehearsal, writing

ARTICLE = "1.4.1.5"


def terms_of(request: AccountRequest) -> AccountTerms:
    values = {each.name: getattr(request, each.name) for each in fields(AccountTerms)}
    return AccountTerms(**values | {"segment": request.segment_id})


def request_account(actor: Actor, member: Member, terms: AccountTerms) -> AccountRequest | Approval:
    with writing():
        require_role(actor, member, Role.ADMINISTER, terms.segment, article=ARTICLE)
        columns = _check(actor, member, terms)
        payload = {"member": member.code, "terms": asdict(terms)}
        held = four_eyes.hold(actor, "request_account", payload, member, terms.segment)
        return held or _file(actor, member, columns)


def is_requested(actor: Actor, member: Member, terms: AccountTerms) -> bool:
    """Whether these very terms are with the chamber or approved, so that a file can be loaded again."""
    require_role(actor, member, Role.ADMINISTER, terms.segment, article=ARTICLE)
    standing = Q(state=AccountRequest.State.FILED) | Q(account__status=Account.Status.ACTIVE)
    twin = AccountRequest.objects.filter(standing, member=member, segment=terms.segment, code=terms.code).first()
    if twin is None:
        return False
    identified = terms.holder_id_type and terms.holder_id
    return terms_of(twin) == replace(
        terms,
        clearing_member=terms.clearing_member or member.clearers()[0].code,
        holder_id=normalise_document(terms.holder_id_type, terms.holder_id) if identified else terms.holder_id,
        investor_number=tidy_investor_number(terms.investor_number),
    )


def record_emailed_request(actor: Actor, member: Member, terms: AccountTerms, email: Any) -> AccountRequest:
    """Staff record a request that the administrator sent by email, with that email as evidence."""
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        request = _file(actor, member, _check(actor, member, terms) | {"came_by_email": True})
        file_upload(actor, email, about=request, member=member.code, segment=terms.segment, purpose="email")
        return request


def refile(actor: Actor, request: AccountRequest, terms: AccountTerms) -> Approval | None:
    with writing():
        for segment in {request.segment_id, terms.segment}:
            require_role(actor, request.member, Role.ADMINISTER, segment, article=ARTICLE)
        cases.require_step(request, "refile")
        columns = _check(actor, request.member, terms, replacing=request)
        payload = {"member": request.member.code, "terms": asdict(terms), "request": request.pk}
        if held := four_eyes.hold(actor, "request_account", payload, request.member, terms.segment):
            return held
        cases.advance(actor, request, "refile", remark="", **columns)
        return None


def withdraw(actor: Actor, request: AccountRequest) -> None:
    with writing():
        require_role(actor, request.member, Role.ADMINISTER, request.segment_id, article=ARTICLE)
        cases.advance(actor, request, "withdraw")


def approve(actor: Actor, request: AccountRequest) -> None:
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        cases.require_step(request, "approve")
        account = open_account(actor, request.member, terms_of(request))
        cases.advance(actor, request, "approve", account=account)
        notices.account_opened(request, account)


def refuse(actor: Actor, request: AccountRequest, reason: str) -> None:
    _send_back(actor, request, "refuse", reason)


def return_for_changes(actor: Actor, request: AccountRequest, reason: str) -> None:
    _send_back(actor, request, "return", reason)


def _send_back(actor: Actor, request: AccountRequest, step: str, reason: str) -> None:
    with writing():
        require_duty(actor, Duty.OPERATIONS)
        require_reason(reason)
        cases.advance(actor, request, step, note=reason, remark=reason)
        notices.sent_back(request)


def _check(
    actor: Actor, member: Member, terms: AccountTerms, replacing: AccountRequest | None = None
) -> dict[str, Any]:
    """Refuses now whatever approval would refuse later. Gives the request's columns, tidied."""
    with rehearsal():
        account = open_account(actor, member, terms)
        if not account.segment.takes_account_requests:
            message = _("The chamber creates this segment's accounts by a procedure of its own.")
            raise RuleError("special_procedure", message, article=ARTICLE, field="segment")
        holder_id = account.holder.third_party.id_number if account.holder else ""
    live = AccountRequest.objects.filter(member=member, state__in=AccountRequest.LIVE)
    twin = live.filter(segment=terms.segment, code=terms.code).exclude(pk=replacing.pk if replacing else 0).first()
    if twin:
        message = _("Request %(number)s already asks for that code.") % {"number": twin.number}
        raise Conflict("already_requested", message, field="code")
    columns = asdict(terms) | {
        "holder_id": holder_id,
        "clearing_member": account.clearing_member.code,
        "investor_number": account.investor_number,
    }
    columns["segment_id"] = columns.pop("segment")
    return columns


def _file(actor: Actor, member: Member, columns: dict[str, Any]) -> AccountRequest:
    request = AccountRequest.objects.create(member=member, **columns)
    cases.record_opening(actor, request, _("Request filed"))
    return request
