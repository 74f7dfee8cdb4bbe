from django.urls import path

from accounts.tokens import views

urlpatterns = [path("tokens/issue/", views.issue, name="tokens-issue")]
api_urlpatterns = [path("tokens/issue/", views.Issue.as_view(), name="api-tokens-issue")]
