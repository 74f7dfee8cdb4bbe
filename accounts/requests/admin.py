from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from accounts.access import find_member
from accounts.registry.forms import StaffTermsForm
from accounts.registry.loads import terms_from
from accounts.requests import services
from accounts.requests.columns import COLUMNS, DETAILS, NUMBER, opened_account
from accounts.requests.models import AccountRequest
from core.actors import Actor
from core.duties import Duty
from core.staff.base import StaffAdmin, admin_url
from core.web.actions import Action
from core.web.forms import DocumentField, ReasonForm
from core.web.menus import Section
from core.web.shown import Shown, shown


class EmailedRequestForm(StaffTermsForm):
    email = DocumentField(label=_("Copy of the administrator's email"))


def _record(actor: Actor, _subject: None, email: Any, **row: Any) -> AccountRequest:
    return services.record_emailed_request(actor, find_member(row["member"]), terms_from(row), email)


@admin.register(AccountRequest)
class AccountRequestAdmin(StaffAdmin):
    menu = (Section.ACCOUNTS, 5)
    in_search = True
    columns = [NUMBER, *shown(AccountRequest, "member"), *COLUMNS]
    facts = [Shown("member", _("Member")), *COLUMNS, *DETAILS, opened_account(admin_url)]
    list_filter = ["state", "segment", "type"]
    search_fields = ["=code", "=member__code", "holder_name"]
    create = Action("add", _("Record a request that came by email"), _record, EmailedRequestForm, Duty.OPERATIONS)
    row_actions = [
        Action(
            "approve",
            _("Approve"),
            services.approve,
            needs=Duty.OPERATIONS,
            help=_("The account opens at once, and the member gets a letter."),
            done=_("The account is open, and its letter is on its way."),
            bulk=True,
        ),
        Action("return", _("Return for changes"), services.return_for_changes, ReasonForm, Duty.OPERATIONS),
        Action("refuse", _("Refuse"), services.refuse, ReasonForm, Duty.OPERATIONS, danger=True, bulk=True),
    ]
