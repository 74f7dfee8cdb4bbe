from django.http import HttpRequest, HttpResponseBase
from django.urls import path
from rest_framework.request import Request

from accounts.access import Seat
from accounts.library.resources import Documents
from accounts.rest.base import Endpoint, documented
from accounts.web.seats import member_page
from core.documents.store import hand_out


@member_page
def download(request: HttpRequest, seat: Seat, pk: int) -> HttpResponseBase:
    return hand_out(seat.actor, Documents().get(seat, pk))


class Download(Endpoint):
    @documented("documents-download", {(200, "*/*"): bytes}, tags=["documents"])
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        return hand_out(self.seat.actor, Documents().get(self.seat, pk))


urlpatterns = [path("documents/<id:pk>/download/", download, name="download_document")]
api_urlpatterns = [path("documents/<id:pk>/download/", Download.as_view(), name="api-documents-download")]
