"""The member's letter, drafted from the reasons that its operators gave."""

from datetime import datetime

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.users.models import User
from compliance.explanations.models import ARTICLE, ExplanationCase
from compliance.moves import table
from core import clock, formatting
from core.outbox import pdf
from core.outbox.letters import Addressee, Letter


def declaration(case: ExplanationCase) -> str:
    text = _(
        "As legal representative of %(member)s, I answer your notice %(notice)s. I declare that each move of "
        "%(month)s listed in it was made to mend an operational error, for the reason that its operator recorded."
    )
    notice = case.request.number if case.request else ""
    return text % {"member": case.member.name, "notice": notice, "month": formatting.month(case.month)}


def letter_pdf(
    case: ExplanationCase, statement: str = "", signer: User | None = None, signed_at: datetime | None = None
) -> bytes:
    """With no `signer` it has a line to sign on."""
    with translation.override(case.member.language):
        letter = Letter(
            _("Answer to request for explanation %(case)s") % {"case": case},
            [declaration(case), *([statement] if statement.strip() else [])],
            article=ARTICLE,
            tables=[table.letter_table(_("Moves"), table.WITH_REASON, case.moves(), case.move_count)],
        )
        context = pdf.letter_context(letter.frozen(Addressee(settings.CHAMBER_NAME, [])), clock.today())
        signature = {"case": case, "signer": signer, "signed_at": signed_at and formatting.moment(signed_at)}
        return pdf.to_pdf(render_to_string("compliance/answer.html", context | signature))
