from urllib.parse import urlsplit

import pytest
from django.core.management import CommandError
from django.urls import reverse

from accounts.approvals import services as four_eyes
from accounts.approvals.models import Approval
from accounts.people import invitations, staff
from accounts.users.models import User
from core.actors import Actor
from core.duties import duties_of
from tests.support.chamber import refused, run
from tests.support.mail import emailed_link

CHOSEN = {"name": "Nora Peña", "password": "tres tristes tigres", "again": "tres tristes tigres"}
NEW = "nora@camara.example"


def test_the_first_staff_user_is_invited_from_the_shell(db, client):
    link = run("invite_staff", NEW, "Nora").strip()
    client.post(urlsplit(link).path, CHOSEN)
    assert duties_of(Actor.staff(User.objects.get(email=NEW))) == {"operations"}
    with pytest.raises(CommandError):
        run("invite_staff", NEW, "Nora")


def test_inviting_staff_takes_two_people(chamber, client):
    first, second = chamber.staff(), chamber.staff()
    first.client.post(reverse("admin:accounts_user_invite_staff"), {"name": "Nora", "email": NEW, "groups": ["risk"]})
    page = reverse("admin:accounts_approval_change", args=[Approval.objects.get().pk])
    assert emailed_link(second.user.email) == page
    assert page in second.client.get(reverse("admin:index")).text
    for outsider in (first, chamber.staff("risk")):
        assert outsider.client.post(page, {"action": "approve"}).status_code == 200
        assert Approval.objects.get().state == "pending"
    second.client.post(page, {"action": "approve"})
    client.post(emailed_link(NEW), CHOSEN)
    assert duties_of(Actor.staff(User.objects.get(email=NEW))) == {"risk"}


def test_groups_change_with_a_second_person(chamber):
    colleague = chamber.staff("risk")
    approval = staff.set_groups(chamber.staff().actor, colleague.user, ["compliance"])
    assert duties_of(colleague.actor) == {"risk"}
    four_eyes.approve(chamber.staff().actor, approval)
    assert duties_of(colleague.actor) == {"compliance"}


def test_changes_of_staff_that_are_refused(chamber):
    only, risk, outsider = chamber.staff(), chamber.staff("risk"), chamber.person("M001")
    for code, who, whom, groups in [
        ("own_rights", only, only, ["operations", "risk"]),
        ("duty_required", risk, risk, ["operations"]),
        ("duty_required", outsider, risk, ["auditor"]),
        ("not_staff", only, outsider, ["risk"]),
        ("auditor_alone", only, risk, ["auditor", "risk"]),
        ("no_groups", only, risk, []),
    ]:
        with refused(code):
            staff.set_groups(who.actor, whom.user, groups)
    with refused("last_in_operations"):
        staff.deactivate(only.actor, only.user, "Me voy")
    with refused("already_user"):
        invitations.invite_staff(only.actor, outsider.user.email, "X", ["risk"])


def test_a_deactivated_colleagues_sessions_do_not_come_back(chamber):
    first, leaver = chamber.staff(), chamber.staff("risk")
    assert leaver.client.get(reverse("admin:index")).status_code == 200
    staff.deactivate(first.actor, leaver.user, "Licencia")
    assert duties_of(leaver.actor) == set()
    four_eyes.approve(chamber.staff().actor, staff.reactivate(first.actor, leaver.user))
    assert duties_of(leaver.actor) == {"risk"}
    assert leaver.client.get(reverse("admin:index")).status_code == 302


def test_an_auditor_reads_people_but_no_password_hash(chamber):
    auditor, person = chamber.staff("auditor"), chamber.person("M001")
    page = auditor.client.get(reverse("admin:accounts_user_change", args=[person.user.pk]))
    assert (page.status_code, page.context["forms"]) == (200, [])
    assert person.user.password not in page.text
    users = reverse("admin:accounts_user_changelist")
    assert auditor.client.get(users, {"password__startswith": "md5"}).status_code == 400
    assert auditor.client.get(reverse("admin:accounts_user_invite_staff")).status_code == 403
