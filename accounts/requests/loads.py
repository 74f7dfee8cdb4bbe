from collections.abc import Iterable
from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from accounts.access import acting_member
from accounts.members.roles import Role
from accounts.registry.loads import MEMBER, TERMS_COLUMNS, terms_from
from accounts.requests.models import AccountRequest
from accounts.requests.services import is_requested, request_account
from core.actors import Actor
from core.loading import Load, LoadResult, apply_rows
from core.tables.columns import Record, Row


def load_requests(actor: Actor, rows: Iterable[Row]) -> LoadResult:
    def file(record: Record) -> str:
        member, terms = acting_member(actor, record.get("member")), terms_from(record)
        if is_requested(actor, member, terms):
            return "repeated"
        result = request_account(actor, member, terms)
        return "applied" if isinstance(result, AccountRequest) else "pending"

    return apply_rows(rows, file)


COLUMNS = [replace(MEMBER, optional=True), *TERMS_COLUMNS]
LOADS = [Load("account-requests", _("Account requests"), COLUMNS, load_requests, duty="", role=Role.ADMINISTER)]
