from django import forms
from django.utils.translation import gettext_lazy as _

from compliance.explanations.columns import MOST_ON_PAGE
from compliance.explanations.identity import second_factor
from compliance.explanations.models import Ruling
from compliance.moves.table import move_rows
from core import clock
from core.web.forms import ActionForm, DocumentField, text_area


class DraftForm(ActionForm):
    statement = text_area(_("Anything to add"), required=False, help_text=_("It follows the letter's declaration."))


class SignForm(DraftForm):
    password = forms.CharField(
        label=_("Your password"), strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )
    code = forms.CharField(
        label=_("Code from your authenticator app"),
        required=False,
        max_length=20,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )

    def prepare(self) -> None:
        if second_factor(self.actor.user_id):
            self.fields["code"].required = True
        else:
            del self.fields["code"]


class LetterForm(ActionForm):
    letter = DocumentField(label=_("Signed letter"))
    signed_by = forms.CharField(label=_("Legal representative who signed it"), max_length=200)

    def prepare(self) -> None:
        self.initial.update(signed_by=self.subject.member.legal_representative, day=clock.today())


class ArrivedLetterForm(LetterForm):
    day = forms.DateField(label=_("Day it reached the chamber"))


class SupportForm(ActionForm):
    document = DocumentField(label=_("Document"))


class ReceiptForm(ActionForm):
    day = forms.DateField(label=_("Day the member received it"), initial=clock.today)
    description = text_area(_("What the proof is"), help_text=_("The member will see this."))
    proof = DocumentField(label=_("Document"), required=False)


class NoteForm(ActionForm):
    note = text_area(_("Note"), required=False, help_text=_("The member will see this."))


class RulingForm(ActionForm):
    ruling = forms.ChoiceField(
        label=_("Ruling"), choices=[("", "—"), *((each, each.label) for each in (Ruling.ERROR, Ruling.NO_ERROR))]
    )
    grounds = text_area(_("Grounds"), required=False, help_text=_("Needed to report a move. The member will see them."))


class ChosenMovesForm(RulingForm):
    moves = forms.TypedMultipleChoiceField(label=_("Moves"), coerce=int, widget=forms.CheckboxSelectMultiple)
    field_order = ["moves"]

    def prepare(self) -> None:
        rows = move_rows(self.subject.moves())[:MOST_ON_PAGE]
        choices = [(row["pk"], f"{row['kind']}-{row['pk']:06d} · {row['trade__reference']}") for row in rows]
        self.fields["moves"].choices = choices  # type: ignore[attr-defined]
