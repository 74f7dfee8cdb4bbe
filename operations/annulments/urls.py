from django.urls import path

from operations.annulments import actions, api

_STEPS = [
    (
        "annul",
        actions.ANNUL,
        "Sends the annulment that the chamber allowed. A correction's new trade is booked with it.",
    ),
    ("documents", actions.ADD_DOCUMENT, "Supplies a document for the chamber's assessment of an FX request."),
    ("withdraw", actions.WITHDRAW, "Drops the request. The trade stands."),
]

api_urlpatterns = [
    path("venue/annulments/", api.VenueAnnulments.as_view(), name="api-venue-annulments"),
    path("venue/annulments/<id:pk>/", api.VenueAnnulment.as_view(), name="api-venue-annulment"),
    *(
        path(f"venue/annulments/<id:pk>/{slug}/", api.step_endpoint(action, text), name=f"api-venue-annulment-{slug}")
        for slug, action, text in _STEPS
    ),
]
