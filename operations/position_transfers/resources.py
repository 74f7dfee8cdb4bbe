from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.library.resources import download_url
from accounts.members.roles import Role
from accounts.web.resources import Resource
from core.actors import Channel
from core.web.actions import Action
from core.web.forms import ReasonForm
from core.web.menus import Section
from core.web.shown import Panel
from operations.position_transfers import drafting, filing, forms, panels
from operations.position_transfers.columns import COLUMNS, DETAILS, NUMBER
from operations.position_transfers.guidance import next_step
from operations.position_transfers.models import Origin, PositionTransfer


def transfers_within(seat: Seat, role: str = Role.READ) -> QuerySet[PositionTransfer]:
    """The member's requests in all of whose segments the user holds that role."""
    beyond = Origin.objects.filter(transfer=OuterRef("pk")).exclude(segment__in=seat.segments(role))
    return seat.own(PositionTransfer.objects.filter(~Exists(beyond)), segment=None)


class PositionTransfers(Resource):
    name = "position-transfers"
    model = PositionTransfer
    title = _("Position transfers (Z)")
    intro = _("Your authorised signatory files these requests, and the chamber verifies and books them.")
    empty = _(
        "There are none yet. Your authorised signatory can ask the chamber to move all of a third party's positions, "
        "for a change of member, a reorganisation, an inheritance, a donation or a subrogation."
    )
    menu = (Section.ACCOUNTS, 50)
    columns = [NUMBER, *COLUMNS]
    facts = [*COLUMNS, *DETAILS]
    filter_by = ["state", "cause"]
    search = ["holder_name__icontains", "holder_id__startswith"]
    detail_template = "position_transfers/next_step.html"
    create = Action(
        "start",
        _("Start a position transfer"),
        drafting.start,
        forms.StartForm,
        Role.SIGN,
        help=_("Step 1 of 4: the cause and the origin. This saves a draft; the chamber acts only once you file it."),
        done=_("The draft is saved."),
    )
    row_actions = [
        Action("add_destination", _("Add a destination"), drafting.add_destination, forms.DestinationForm, Role.SIGN),
        Action(
            "attach",
            _("Attach a document"),
            drafting.attach,
            forms.AttachForm,
            Role.SIGN,
            help=_("A new version supersedes the earlier one, which is kept."),
        ),
        Action(
            "file",
            _("File the request"),
            filing.file,
            forms.FileForm,
            Role.SIGN,
            help=_("Once it is accepted, every position moves, the origin closes for good and a fee is due."),
        ),
        Action(
            "sign",
            _("Sign the request"),
            lambda actor, case, agrees: filing.sign(actor, case),
            forms.SignForm,
            Role.REPRESENT,
        ),
        Action("decline", _("Send back unsigned"), filing.decline, ReasonForm, Role.REPRESENT),
        Action("change", _("Change the cause or the reasons"), drafting.change, forms.CauseForm, Role.SIGN),
        Action("add_origin", _("Add or change an origin account"), drafting.add_origin, forms.OriginForm, Role.SIGN),
        Action(
            "remove_destination",
            _("Remove a destination"),
            drafting.remove_destination,
            forms.RemoveDestinationForm,
            Role.SIGN,
            lambda _actor, transfer: transfer.destinations.exists(),
        ),
        Action(
            "remove_origin",
            _("Remove a segment"),
            drafting.remove_origin,
            forms.RemoveOriginForm,
            Role.SIGN,
            lambda _actor, transfer: len(transfer.segment_codes) > 1,
        ),
        Action("withdraw", _("Withdraw"), filing.withdraw, needs=Role.SIGN, danger=True),
    ]

    def queryset(self, seat: Seat) -> QuerySet[PositionTransfer]:
        return transfers_within(seat).prefetch_related("origins")

    def panels(self, seat: Seat, transfer: PositionTransfer) -> list[Panel]:
        by_api = seat.channel == Channel.API
        # One that was filed for a segment since removed may be beyond this user.
        requirements = panels.requirements(
            transfer, lambda document: download_url(document) if document.segment in seat.spans() else ""
        )
        return [
            panels.with_purposes(requirements) if by_api else requirements,
            *panels.parties(transfer, with_ids=by_api),
            *panels.positions(transfer),
        ]

    def page_context(self, seat: Seat, transfer: PositionTransfer) -> dict[str, Any]:
        return {"next_step": next_step(transfer)}


RESOURCES = [PositionTransfers()]
