from dataclasses import replace

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.members.addressees import to_member
from accounts.people import rights
from accounts.people.links import link_to
from accounts.people.models import Appointment, Invitation
from core import formatting
from core.outbox.letters import Addressee, Letter, SecretLink
from core.outbox.models import Notice
from core.outbox.queue import queue_notice


def invited(invitation: Invitation) -> None:
    member = invitation.member

    def write() -> Letter:
        if member:
            text = _("You are invited to join %(member)s in the member portal.") % {"member": member.name}
            given = (_("Roles"), rights.in_words(invitation.grants))
        else:
            text = _("You are invited to use the back office as chamber staff.")
            given = (_("Groups"), rights.groups_in_words(invitation.rights))
        return Letter(
            _("Invitation to the portal of %(chamber)s") % {"chamber": settings.CHAMBER_NAME},
            [text, _("Open the link to choose your password or, if you already have an account, to sign in with it.")],
            facts=[given, (_("Valid until"), formatting.moment(invitation.expires_at))],
            closing=[_("The link is for you alone: do not forward it. If you did not expect it, ignore this email.")],
        )

    to = Addressee(invitation.name, [invitation.email], language=member.language if member else settings.LANGUAGE_CODE)
    queue_notice(f"invitation:{invitation.pk}:{invitation.times_sent}", to, write, about=invitation, formal=False)


def _invitation_link(notice: Notice) -> str:
    _kind, number, times_sent = notice.key.split(":")
    return link_to(int(number), int(times_sent))


def appointment_decided(appointment: Appointment) -> None:
    user = appointment.membership.user

    def write() -> Letter:
        facts: list[tuple[StrOrPromise, StrOrPromise]] = [
            (_("User"), user.signature),
            (_("Role"), rights.in_words(appointment.grants)),
        ]
        if appointment.state == Appointment.State.CONFIRMED:
            subject = _("Appointment confirmed: %(name)s")
            text = _("We have confirmed this appointment. It takes effect now.")
        else:
            subject = _("Appointment refused: %(name)s")
            text = _("We have refused this appointment, for the reason below.")
            facts.append((_("Reason"), appointment.remark))
        link = reverse("appointments-detail", args=[appointment.pk])
        return Letter(subject % {"name": user.name}, [text], facts=facts, link=link)

    to = to_member(appointment.membership.member)
    to = replace(to, emails=[*to.emails, user.email])
    queue_notice(f"appointment:{appointment.pk}", to, write, about=appointment, formal=False)


SECRET_LINKS = [SecretLink("invitation", _("Accept the invitation"), _invitation_link)]
