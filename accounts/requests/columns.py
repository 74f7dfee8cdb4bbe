from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.requests.models import AccountRequest
from core.tables.columns import Kind
from core.web.shown import Shown, shown

NUMBER = Shown("number", _("Number"), Kind.CODE)
COLUMNS = shown(AccountRequest, "state", "segment", "code", "type", "holder_name", "created_at")
DETAILS = shown(
    AccountRequest,
    "holder_id_type",
    "holder_id",
    "registration",
    "clearing_member",
    "investor_number",
    "investor_is_joint",
    "came_by_email",
    "remark",
)


def opened_account(link: Callable[[Any], str]) -> Shown:
    return Shown("account", _("Account opened"), Kind.CODE, source="account.code", link=lambda row: link(row.account))
