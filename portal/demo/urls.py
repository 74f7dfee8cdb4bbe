from django.urls import path

from portal.demo import mailbox

urlpatterns = [
    path("demo/mail/", mailbox.mailbox, name="demo_mail"),
    path("demo/mail/<slug:name>/", mailbox.mail, name="demo_mail_read"),
    path("demo/mail/<slug:name>/body/", mailbox.body, name="demo_mail_body"),
    path("demo/mail/<slug:name>/<id:pk>/", mailbox.attachment, name="demo_mail_attachment"),
]
