from django.urls import path

from accounts.tokens.models import Scope
from operations.moves import views
from operations.moves.api import ALLOCATIONS, TRANSFERS, moves_endpoint, preview_endpoint

urlpatterns = [path("allocate/", views.allocate, name="allocate"), path("transfer/", views.transfer, name="transfer")]
api_urlpatterns = [
    path("allocations/", moves_endpoint("allocations", ALLOCATIONS), name="api-allocations"),
    path("allocations/preview/", preview_endpoint("allocations", ALLOCATIONS), name="api-allocations-preview"),
    path("transfers/", moves_endpoint("transfers", TRANSFERS), name="api-transfers"),
    path("transfers/preview/", preview_endpoint("transfers", TRANSFERS), name="api-transfers-preview"),
    path(
        "venue/complementations/",
        moves_endpoint("venue-complementations", ALLOCATIONS, Scope.VENUE),
        name="api-venue-complementations",
    ),
]
