"""A member's events, for a program to follow.

Events take their ids under the one write lock, so they commit in the order of their ids. A reader that has
seen id n can never later find a smaller one, however the requests behind them were interleaved.
"""

from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.rest.base import Endpoint, documented
from core.audit.models import Audience


class FeedQuerySerializer(serializers.Serializer[Any]):
    after = serializers.IntegerField(min_value=0, max_value=10**18, default=0, help_text="The last id you have.")
    limit = serializers.IntegerField(min_value=1, max_value=1000, default=200)


class EventSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="event.pk")
    at = serializers.DateTimeField(source="event.at")
    action = serializers.CharField(source="event.action")
    segment = serializers.CharField(allow_blank=True)
    about_type = serializers.CharField(source="event.about_type", allow_blank=True)
    about_id = serializers.CharField(source="event.about_id", allow_blank=True)
    note = serializers.CharField(source="event.note", allow_blank=True)
    detail = serializers.DictField(source="event.detail")


class FeedSerializer(serializers.Serializer[Any]):
    events = EventSerializer(many=True)
    after = serializers.IntegerField(help_text="Send this as `after` to go on from here.")


class Feed(Endpoint):
    @documented("events-follow", {200: FeedSerializer}, parameters=[FeedQuerySerializer], tags=["events"])
    def get(self, request: Request) -> Response:
        """The member's events after the one given, oldest first. None is ever skipped."""
        query = FeedQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        after, limit = query.validated_data["after"], query.validated_data["limit"]
        told = self.seat.filed(Audience.objects.filter(event__gt=after)).select_related("event")
        events = list(told.order_by("event_id")[:limit])
        return Response(FeedSerializer({"events": events, "after": events[-1].event_id if events else after}).data)
