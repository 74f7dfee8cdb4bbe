"""The forms and steps that the portal, the admin and the API share."""

from django import forms
from django.utils.translation import gettext_lazy as _

from core.web.actions import Action
from core.web.forms import ActionForm
from portal.uploads import services
from portal.uploads.models import DecimalMark


class MarkForm(ActionForm):
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"), choices=[("", _("As the file shows")), *DecimalMark.choices], required=False
    )


class FileForm(ActionForm):
    file = forms.FileField(label=_("File"), widget=forms.FileInput({"accept": ",".join(services.EXTENSIONS)}))
    decimal_mark = MarkForm.base_fields["decimal_mark"]


# Its subject is the `Load`.
SEND = Action("send", _("Check the file"), services.send_file, FileForm, done=_("The file was received."))
STEPS = [
    Action("confirm", _("Load the file"), services.confirm, done=_("The load was confirmed.")),
    Action("recheck", _("Check again"), services.recheck, MarkForm, done=_("The file was sent to be checked again.")),
    Action("discard", _("Discard"), services.discard, done=_("The file was discarded.")),
]
