from dataclasses import replace
from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from core.actors import Actor
from core.duties import Duty
from core.errors import RuleError
from core.staff.base import StaffAdmin
from core.staff.filters import DayFilter
from core.staff.pages import admin_url
from core.web.actions import Action
from core.web.forms import ActionForm, ReasonForm, column_form, text_area
from core.web.menus import Section
from core.web.shown import Panel, Shown, shown
from operations.annulments import actions, fx, services
from operations.annulments.columns import CHANGE_COLUMNS, COLUMNS, DETAILS, JOINS, X_COLUMNS, x_entries
from operations.annulments.corrections import CORRECTABLE, changes_seen_by
from operations.annulments.models import AnnulmentCase
from operations.equities import reports
from operations.equities.columns import through
from operations.equities.forms import TradeKeyForm
from operations.equities.legs import first_leg
from operations.equities.models import DecevalReport

Status = DecevalReport.Status
_NEW_ID, *_TERMS = CORRECTABLE.values()
ChangesForm: Any = column_form(
    "ChangesForm",
    [
        replace(_NEW_ID, name="new_trade_id", label=_("The new trade's id"), blank=False),
        *(replace(column, optional=True) for column in _TERMS),
    ],
)


class RequestForm(TradeKeyForm):
    reason = text_area(_("The venue's reason"), required=False)


class CorrectionForm(ChangesForm, RequestForm):
    prepare = RequestForm.prepare


class DocumentsWantedForm(ActionForm):
    reason = text_area(_("Documents needed"))


def _request(actor: Actor, _subject: None, reason: str, **key: Any) -> AnnulmentCase:
    return services.request_annulment(actor, key, reason)


def _correct(actor: Actor, _subject: None, reason: str, new_trade_id: str, **row: Any) -> AnnulmentCase:
    changes = {column.name: row[column.name] for column in _TERMS if row[column.name] is not None}
    try:
        return services.request_annulment(actor, row, reason, changes | {"trade_id": new_trade_id})
    except RuleError as error:
        if error.code in ("new_id_required", "id_taken"):
            error.field = "new_trade_id"
        raise


def _deceval_answer(name: str, label: Any, status: str) -> Action:
    def record(actor: Actor, case: AnnulmentCase) -> None:
        leg = first_leg(case.trade) if case.trade else None
        if leg is None:
            raise RuleError("no_delivery", _("This trade has no delivery at Deceval."))
        reports.report(actor, leg, status)

    return Action(name, label, record, needs=Duty.OPERATIONS, when=lambda _actor, case: case.state == "querying")


def _linked(name: str, label: Any) -> Shown:
    return Shown(name, label, link=lambda case: admin_url(getattr(case, name)))


@admin.register(AnnulmentCase)
class AnnulmentCaseAdmin(StaffAdmin):
    menu = (Section.TRADES, 70)
    in_search = True
    uploads = ["annulments", "annulment-requests"]
    columns = COLUMNS
    list_select_related = JOINS
    facts = [
        *COLUMNS[1:3],
        _linked("subject", _("Trade")),
        *COLUMNS[6:],
        *through("subject", "buyer", "seller"),
        *(column for column in DETAILS if column.name != "new_trade_id"),
        _linked("new_trade", _("New trade")),
        _linked("new_loan", _("New trade")),
        *shown(AnnulmentCase, "reason", "remark"),
    ]
    list_filter = ["state", "kind", "segment", DayFilter.on("trade_date")]
    search_fields = ["=reference"]
    create = Action("add", _("Record a venue's request"), _request, RequestForm, Duty.OPERATIONS)
    tools = [
        Action(
            "correct",
            _("Record a venue's correction"),
            _correct,
            CorrectionForm,
            Duty.OPERATIONS,
            help=_("Name the trade, give the new one its id, and fill in only what changes."),
        )
    ]
    row_actions = [
        Action(
            "approve",
            _("Approve and withdraw from netting"),
            fx.approve,
            needs=Duty.OPERATIONS,
            help=_("Both members will be asked to confirm."),
        ),
        actions.ANNUL,
        _deceval_answer("not_delivered", _("Record that nothing was delivered"), Status.NOT_DELIVERED),
        _deceval_answer("settled", _("Record that it has settled"), Status.SETTLED),
        Action("ask_for_documents", _("Ask for documents"), fx.ask_for_documents, DocumentsWantedForm, Duty.OPERATIONS),
        actions.ADD_DOCUMENT,
        Action(
            "refuse",
            _("Refuse"),
            fx.refuse,
            ReasonForm,
            Duty.OPERATIONS,
            help=_("The trade stands. The venue is sent your reason; the members are not."),
            danger=True,
        ),
        actions.WITHDRAW,
    ]

    def panels(self, case: AnnulmentCase) -> list[Panel]:
        confirming = [case] if case.is_fx and case.state in (case.State.CONFIRMING, case.State.ALLOWED) else []
        return [
            Panel(_("Confirmations"), shown(AnnulmentCase, "buyer_confirmed", "seller_confirmed"), confirming),
            Panel(_("What the correction changes"), CHANGE_COLUMNS, changes_seen_by(case)),
            Panel(_("Entries reversed"), X_COLUMNS, x_entries(case)),
        ]
