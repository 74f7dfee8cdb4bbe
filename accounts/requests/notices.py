from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.members.addressees import to_member
from accounts.registry.models import Account
from accounts.requests.models import AccountRequest
from core.audit.log import history
from core.outbox.letters import Letter
from core.outbox.queue import queue_notice


def account_opened(request: AccountRequest, account: Account) -> None:
    def write() -> Letter:
        facts = [
            (_("Segment"), str(account.segment)),
            (_("Account"), account.code),
            (_("Type"), account.get_type_display()),
            (_("Registration"), account.get_registration_display()),
            (_("Clearing member"), str(account.clearing_member)),
        ]
        if account.holder:
            facts.append((_("Holder"), f"{account.holder.name} ({account.holder.third_party})"))
        if account.investor_number:
            facts.append((_("Deceval investor number"), account.investor_number))
        approved = _("We have approved request %(number)s. The account below is active and can take trades now.")
        return Letter(
            _("Opening of account %(code)s") % {"code": account.code},
            [approved % {"number": request.number}],
            article="1.4.1.5",
            facts=facts,
            link=reverse("account-requests-detail", args=[request.pk]),
        )

    to = to_member(request.member, segment=request.segment_id)
    queue_notice(f"account_opened:{request.pk}", to, write, about=request, segment=request.segment_id)


def sent_back(request: AccountRequest) -> None:
    refused = request.state == AccountRequest.State.REFUSED

    def write() -> Letter:
        if refused:
            subject = _("Request %(number)s was refused")
            text = _("We have refused your request for account %(code)s, for the reason below.")
        else:
            subject = _("Request %(number)s needs changes")
            text = _("Your request for account %(code)s needs the changes below. Make them and file it again.")
        return Letter(
            subject % {"number": request.number},
            [text % {"code": request.code}],
            article="1.4.1.5",
            facts=[(_("Reason"), request.remark)],
            link=reverse("account-requests-detail", args=[request.pk]),
        )

    key = f"account_request:{request.pk}:{history(request).count()}"
    to = to_member(request.member, segment=request.segment_id)
    queue_notice(key, to, write, about=request, segment=request.segment_id, formal=refused)
