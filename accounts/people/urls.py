from django.urls import path

from accounts.people.views import accept_invitation

urlpatterns = [path("auth/invitation/<str:key>/", accept_invitation, name="accept_invitation")]
