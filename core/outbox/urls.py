from django.urls import path

from core.outbox.views import verify_notice

urlpatterns = [path("verify/", verify_notice, name="verify_notice")]
