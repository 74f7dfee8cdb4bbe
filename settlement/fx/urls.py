from django.urls import path
from django.utils.translation import gettext_lazy as _

from accounts.segments.models import SegmentCode
from core.web.menus import MenuItem, Section
from settlement.fx import board, views

urlpatterns = [path("fx-net/", views.running_net, name="fx-net")]
api_urlpatterns = [path("fx-net/", views.RunningNet.as_view(), name="api-fx-net")]
staff_urlpatterns = [
    path("fx/", board.board_page, name="fx_board"),
    path("fx/<slug:name>/", board.stage_page, name="fx_stage"),
]

MENU = [MenuItem(Section.SETTLEMENT, 50, views.TITLE, "fx-net", segment=SegmentCode.FX)]
STAFF_MENU = [MenuItem(Section.DAY, 30, _("FX settlement"), "fx_board")]
