from django.urls import path

from portal.home import views

urlpatterns = [
    path("", views.home, name="home"),
    path("search/", views.search, name="search"),
    path("switch-member/", views.switch_member, name="switch_member"),
]
