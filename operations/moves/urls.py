from django.urls import path

from operations.moves import api, views

urlpatterns = [path("allocate/", views.allocate, name="allocate"), path("transfer/", views.transfer, name="transfer")]
api_urlpatterns = [
    path("allocations/", api.allocate, name="api-allocations"),
    path("allocations/preview/", api.preview_allocations, name="api-allocations-preview"),
    path("transfers/", api.transfer, name="api-transfers"),
    path("transfers/preview/", api.preview_transfers, name="api-transfers-preview"),
    path("venue/complementations/", api.complement, name="api-venue-complementations"),
]
