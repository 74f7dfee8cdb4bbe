from django.urls import path
from django.utils.translation import gettext_lazy as _

from accounts.members.roles import Role
from operations.giveups import api
from operations.giveups.views import send_give_ups

urlpatterns = [path("give-outs/send/", send_give_ups, name="send-give-ups")]
api_urlpatterns = [
    path("give-ups/send/", api.send, name="api-give-ups-send"),
    path("give-ups/preview/", api.preview_sending, name="api-give-ups-preview"),
]
TAKE_HOLDINGS = [(_("Give up"), "send-give-ups", Role.SEND_GIVE_UP)]
