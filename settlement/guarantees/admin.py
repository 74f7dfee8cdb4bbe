from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any, ClassVar

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.actors import Actor
from core.duties import Duty
from core.staff.base import StaffAdmin
from core.staff.filters import DayFilter
from core.staff.pages import admin_url
from core.web.actions import Action
from core.web.forms import column_form
from core.web.menus import Section
from core.web.shown import Panel, Shown
from settlement.guarantees import services
from settlement.guarantees.columns import COLUMNS, INDICATION, JOINS, MOVEMENT_COLUMNS, guarantee_panels
from settlement.guarantees.loads import ACCOUNT_COLUMNS, AMOUNT, REASON, REFERENCE, find_account
from settlement.guarantees.models import Guarantee, GuaranteeMovement

_TERMS = [AMOUNT, replace(REFERENCE, optional=True), REASON]
MovementForm = column_form("MovementForm", _TERMS)
FirstDepositFields: Any = column_form("FirstDepositFields", [*ACCOUNT_COLUMNS, *_TERMS])


class FirstDepositForm(FirstDepositFields):
    def prepare(self) -> None:
        self.fields["account"].label = _("Account")
        self.fields["account"].help_text = _("Needed in every segment but FX.")


def _recording(service: Callable[..., GuaranteeMovement]) -> Callable[..., Guarantee]:
    def run(actor: Actor, guarantee: Guarantee | None, amount: Decimal, reason: str, **row: Any) -> Guarantee:
        place = (guarantee.account, guarantee.currency) if guarantee else (find_account(row), row["currency"])
        return service(actor, *place, amount, reason, row["reference"] or "").guarantee

    return run


@admin.register(Guarantee)
class GuaranteeAdmin(StaffAdmin):
    menu = (Section.SETTLEMENT, 20)
    intro = INDICATION
    columns = COLUMNS
    list_select_related = JOINS
    ordering = ["-shortfall", "-required", "pk"]
    list_filter: ClassVar[Any] = ["state", "account__segment", "account__clearing_member", "currency"]
    search_fields = ["=account__member__code", "=account__code"]
    uploads = ["guarantees"]
    detail_template = "guarantees/guarantee.html"
    create = Action("add", _("Record a deposit"), _recording(services.deposit), FirstDepositForm, Duty.RISK)
    row_actions = [
        Action("deposit", _("Record a deposit"), _recording(services.deposit), MovementForm, Duty.RISK),
        Action(
            "withdraw",
            _("Record a withdrawal"),
            _recording(services.withdraw),
            MovementForm,
            Duty.RISK,
            when=lambda _actor, guarantee: guarantee.posted > 0,
            help=_("Only what the account does not need can be withdrawn."),
        ),
    ]
    tools = [
        Action(
            "revalue",
            _("Recalculate now"),
            lambda actor, _subject: services.revalue_all(actor),
            needs=Duty.RISK,
            help=_("Works out what every account requires from its present positions and the latest prices."),
        )
    ]

    def panels(self, guarantee: Guarantee) -> list[Panel]:
        return guarantee_panels(guarantee)

    def page_context(self, request: HttpRequest, guarantee: Guarantee) -> dict[str, Any]:
        return {"indication": INDICATION}


@admin.register(GuaranteeMovement)
class GuaranteeMovementAdmin(StaffAdmin):
    menu = (Section.SETTLEMENT, 22)
    columns = MOVEMENT_COLUMNS
    facts = [
        *(each.but(link=lambda row: admin_url(row.guarantee)) if each.name == "account" else each for each in columns),
        Shown("who", _("Who")),
    ]
    list_filter: ClassVar[Any] = ["kind", DayFilter.on("business_date")]
    search_fields = ["=guarantee__account__member__code", "=guarantee__account__code", "=reference"]
