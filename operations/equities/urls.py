from django.urls import path

from operations.equities import api

api_urlpatterns = [
    path("depository/instructions/", api.DecevalQueue.as_view(), name="api-depository-instructions"),
    path("depository/instructions/acknowledge/", api.Acknowledgements.as_view(), name="api-depository-acknowledge"),
    path("depository/reports/", api.Reports.as_view(), name="api-depository-reports"),
    path("depository/deliveries/", api.DueDeliveries.as_view(), name="api-depository-deliveries"),
    path("venue/loans/", api.VenueLoans.as_view(), name="api-venue-loans"),
]
