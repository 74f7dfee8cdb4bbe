from django import forms
from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from core.outbox.letters import MOST_ROWS
from core.web.forms import ActionForm
from portal.subscriptions.models import FileFormat, Frequency, Mailing
from portal.subscriptions.reports import offered_to


class DeliveryForm(ActionForm):
    file_format = forms.ChoiceField(label=_("Format"), choices=FileFormat.choices, initial=FileFormat.XLSX.value)
    language = forms.ChoiceField(label=_("Language"), choices=settings.LANGUAGES, initial=lambda: get_language()[:2])

    def prepare(self) -> None:
        text = _("A PDF shows up to %(rows)s rows. With more, an XLSX with all of them comes too.")
        self.fields["file_format"].help_text = text % {"rows": MOST_ROWS}


class ChangeForm(DeliveryForm):
    def prepare(self) -> None:
        super().prepare()
        self.initial = {"file_format": self.subject.file_format, "language": self.subject.language}


class SubscribeForm(DeliveryForm):
    report = forms.ChoiceField(label=_("Report"))
    frequency = forms.ChoiceField(label=_("Frequency"), choices=Frequency.choices)
    field_order = ["report", "frequency"]

    def prepare(self) -> None:
        super().prepare()
        titles = {name: str(resource.title) for name, resource in offered_to(self.seat).items()}
        choices = [("", "—"), *sorted(titles.items(), key=lambda choice: choice[1])]
        self.fields["report"] = forms.ChoiceField(label=_("Report"), choices=choices)


class DownloadForm(ActionForm):
    period = forms.ModelChoiceField(Mailing.objects.none(), label=_("Period"), help_text=_("By its last day."))
    file_format = forms.ChoiceField(label=_("Format"), choices=FileFormat.choices, initial=FileFormat.XLSX.value)

    def prepare(self) -> None:
        mailings = self.subject.mailings.order_by("-last_day")
        self.fields["period"] = forms.ModelChoiceField(
            mailings, label=_("Period"), to_field_name="last_day", empty_label=None
        )
        self.initial = {"file_format": self.subject.file_format}
