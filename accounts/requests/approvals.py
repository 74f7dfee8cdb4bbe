from django.utils.translation import gettext_lazy as _

from accounts.access import find_member
from accounts.approvals.guarded import Guarded, Payload
from accounts.members.roles import Role
from accounts.registry.models import AccountType, Registration, document_text
from accounts.registry.opening import AccountTerms
from accounts.requests import services
from accounts.requests.models import AccountRequest
from core.actors import Actor


def _file(actor: Actor, payload: Payload) -> object:
    terms = AccountTerms(**payload["terms"])
    if "request" in payload:
        return services.refile(actor, AccountRequest.objects.get(pk=payload["request"]), terms)
    return services.request_account(actor, find_member(payload["member"]), terms)


def _describe(payload: Payload) -> str:
    terms = AccountTerms(**payload["terms"])
    details = [
        terms.code,
        AccountType(terms.type).label,
        Registration(terms.registration).label,
        terms.clearing_member,
        terms.holder_name,
        document_text(terms.holder_id_type, terms.holder_id).strip(),
        terms.investor_number,
    ]
    return " · ".join(str(detail) for detail in details if detail)


GUARDED = [Guarded("request_account", _("Request an account"), _file, _describe, role=Role.ADMINISTER)]
