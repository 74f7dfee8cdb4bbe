from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.access import Seat
from accounts.web.resources import Resource
from core.actors import Actor
from core.tables.columns import Kind
from core.web.actions import Action
from core.web.menus import Section
from core.web.shown import Panel, Shown
from portal.subscriptions import services
from portal.subscriptions.columns import COLUMNS, periods_panel
from portal.subscriptions.forms import ChangeForm, DownloadForm, SubscribeForm
from portal.subscriptions.models import Subscription
from portal.subscriptions.reports import title_of


def _is_active(_actor: Actor, subscription: Subscription) -> bool:
    return subscription.state == Subscription.State.ACTIVE


class Subscriptions(Resource):
    name = "subscriptions"
    model = Subscription
    title = _("Reports by email")
    intro = _("Each goes to your own address once its period has closed, with what your roles let you see.")
    empty = _("You get no report by email. Subscribe to positions, trades, moves or statements.")
    menu = (Section.OVERSIGHT, 70)
    in_search = False
    columns = COLUMNS
    facts = [*COLUMNS[1:], Shown("address", _("Email"), Kind.EMAIL, source="user.email")]
    ordering = ["state", "-pk"]
    filter_by = ["state", "frequency"]
    create = Action(
        "subscribe",
        _("Subscribe to a report"),
        services.subscribe,
        SubscribeForm,
        done=_("You are subscribed, starting with the period now under way."),
    )
    row_actions = [
        Action(
            "download",
            _("Download a past period"),
            services.download,
            DownloadForm,
            when=lambda _actor, subscription: subscription.mailings.exists(),
            downloads=True,
        ),
        Action("change", _("Change"), services.change, ChangeForm, when=_is_active),
        Action("cancel", _("Cancel the subscription"), services.cancel, when=_is_active, danger=True),
    ]

    def queryset(self, seat: Seat) -> QuerySet[Subscription]:
        return seat.own(Subscription.objects.filter(user=seat.user), segment=None)

    def heading(self, subscription: Subscription) -> str:
        return title_of(subscription)

    def panels(self, seat: Seat, subscription: Subscription) -> list[Panel]:
        return [periods_panel(subscription)]


RESOURCES = [Subscriptions()]
