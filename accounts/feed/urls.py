from django.urls import path

from accounts.feed.views import Feed

api_urlpatterns = [path("events/", Feed.as_view(), name="api-events")]
