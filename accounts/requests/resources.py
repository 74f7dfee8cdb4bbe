from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.members.roles import Role
from accounts.registry.loads import terms_from
from accounts.requests import services
from accounts.requests.columns import COLUMNS, DETAILS, NUMBER, opened_account
from accounts.requests.forms import RequestForm
from accounts.requests.models import AccountRequest
from accounts.tokens.models import Scope
from accounts.web.resources import Resource, page_of
from core.web.actions import Action
from core.web.menus import Section


class AccountRequests(Resource):
    name = "account-requests"
    model = AccountRequest
    title = _("Account requests")
    empty = _("There are no requests yet. Your administrator can ask for an own, third-party or omnibus account.")
    menu = (Section.ACCOUNTS, 20)
    scope = Scope.ACCOUNTS
    columns = [NUMBER, *COLUMNS]
    facts = [*COLUMNS, *DETAILS, opened_account(page_of)]
    detail_template = "registry/request.html"
    uploads = ["account-requests"]
    filter_by = ["state", "segment", "type"]
    search = ["code", "holder_name__icontains"]
    create = Action(
        "request",
        _("Request an account"),
        lambda actor, member, **row: services.request_account(actor, member, terms_from(row)),
        RequestForm,
        Role.ADMINISTER,
        done=_("The request is with the chamber. You will be told by email."),
    )
    row_actions = [
        Action(
            "refile",
            _("Change and file again"),
            lambda actor, request, **row: services.refile(actor, request, terms_from(row)),
            RequestForm,
            Role.ADMINISTER,
        ),
        Action("withdraw", _("Withdraw"), services.withdraw, needs=Role.ADMINISTER, danger=True),
    ]

    def queryset(self, seat: Seat) -> QuerySet[AccountRequest]:
        return seat.own(AccountRequest.objects.all())


RESOURCES = [AccountRequests()]
