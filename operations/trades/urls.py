from django.urls import path

from operations.trades import api

api_urlpatterns = [
    path("venue/trades/", api.VenueTrades.as_view(), name="api-venue-trades"),
    path("venue/rejections/", api.VenueRejections.as_view(), name="api-venue-rejections"),
]
