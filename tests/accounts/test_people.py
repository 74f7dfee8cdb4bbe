from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.access import has_role, members_of
from accounts.approvals import services as four_eyes
from accounts.people import appointments, inbox, invitations, posts
from accounts.people.models import Appointment, Invitation
from accounts.users.grants import grants_of, set_grants
from accounts.users.models import User
from core import clock
from core.actors import OPERATOR
from core.audit.models import AuditEvent
from core.documents.models import Document
from core.outbox.models import Notice
from core.outbox.queue import resend
from tests.support.chamber import PASSWORD, pdf_upload, refused, send_mail
from tests.support.mail import emailed_link

ALLOCATE = {("allocate", "derivatives")}
NEW = "nueva@m001.example"
CHOSEN = {"name": "Nora Peña", "password": "tres tristes tigres", "again": "tres tristes tigres"}


@pytest.fixture
def admin(chamber):
    return chamber.person("M001", "administer", segments=["derivatives", "equities", "fx"])


@pytest.fixture
def clerk(chamber):
    return chamber.person("M001", "allocate", segments=["derivatives"])


def post_of(person):
    return person.user.memberships.get(member=person.member)


def roles_of(person):
    return grants_of(person.user, person.member)


def invite(admin, email=NEW, grants=ALLOCATE):
    return invitations.invite(admin.actor, admin.member, email, "Nora", grants)


# Invitations


def test_an_invited_person_sets_a_password_and_gets_the_roles(admin, client):
    form = {"name": "Nora", "email": "Nueva@M001.example", "derivatives": ["allocate"], "fx": ["read"]}
    assert admin.client.post(reverse("invitations-new"), form).status_code == 302
    assert not User.objects.filter(email=NEW).exists()
    link = emailed_link(NEW)
    assert client.post(link, CHOSEN).url == reverse("account_login")
    user = User.objects.get(email=NEW)
    assert (user.name, user.is_staff) == ("Nora Peña", False)
    assert user.check_password(CHOSEN["password"])
    assert grants_of(user, admin.member) == {("allocate", "derivatives"), ("read", "fx")}
    assert client.post(link, CHOSEN).status_code == 409


def test_the_link_is_stored_nowhere_and_goes_to_nobody_else(chamber, admin):
    invitation = invite(admin)
    signature = emailed_link(NEW).rstrip("/").rpartition(".")[2]
    notice = Notice.objects.get(kind="invitation")
    assert (notice.member, Document.objects.count()) == ("", 0)
    for model in (Notice, Invitation, AuditEvent):
        assert signature not in str(list(model.objects.values()))
    assert signature not in admin.client.get(reverse("invitations-detail", args=[invitation.pk])).text
    with refused("personal_notice"):
        resend(chamber.staff().actor, notice, "otro@camara.example")


@pytest.mark.parametrize(
    ("typed", "field"), [({"again": "otra"}, "again"), ({"password": "x", "again": "x"}, "password")]
)
def test_a_bad_password_keeps_the_invitation_open(admin, client, typed, field):
    invite(admin)
    page = client.post(emailed_link(NEW), CHOSEN | typed)
    assert list(page.context["form"].errors) == [field]
    assert "Nora Peña" in page.text
    assert Invitation.objects.get().state == "pending"


def test_an_invitation_answers_alike_whoever_owns_the_address(chamber, admin):
    answers = []
    for email in (NEW, chamber.person("M002").user.email, chamber.staff().user.email):
        made = admin.api.post("/api/v1/invitations/", {"name": "X", "email": email, "fx": ["read"]}, format="json")
        record = admin.api.get(f"/api/v1/invitations/{made.data['id']}/").data
        steps = [step["action"] for step in record["history"]]
        answers.append((made.status_code, made.data["message"], record["name"], record["state"], steps))
    assert answers[0] == answers[1] == answers[2]
    assert answers[0][0] == 201
    assert len(admin.api.get("/api/v1/users/").data["results"]) == 1


def test_somebody_who_works_elsewhere_accepts_by_signing_in(chamber, admin, client):
    other = chamber.person("M002", "read")
    invite(admin, other.user.email)
    link = emailed_link(other.user.email)
    assert client.post(link, CHOSEN).url.startswith(reverse("account_login"))
    assert admin.client.post(link).status_code == 403
    with refused("has_account"):
        invitations.accept_as_newcomer(Invitation.objects.get(), "Otro", CHOSEN["password"])
    assert other.client.get(link).status_code == 200
    assert other.client.post(link, follow=True).context["seat"].member.code == "M001"
    user = User.objects.get(pk=other.user.pk)
    assert user.check_password(PASSWORD)
    assert user.name == other.user.name
    posts.deactivate(admin.actor, user.memberships.get(member=admin.member))
    assert [member.code for member in members_of(user)] == ["M002"]


def test_staff_cannot_join_a_member(chamber, admin):
    staff = chamber.staff()
    invitation = invite(admin, staff.user.email)
    with refused("staff_or_member"):
        invitations.accept(staff.user, invitation)


def test_an_invitation_expires_and_only_its_latest_link_works(admin, client):
    invitation = invite(admin)
    first = emailed_link(NEW)
    with clock.stopped(clock.now() + timedelta(days=7, seconds=1)):
        assert client.post(first, CHOSEN).status_code == 409
        invitations.expire_due()
    assert len(list(inbox.expired_invitations(admin.seat))) == 1
    invitations.renew(admin.actor, invitation)
    second = emailed_link(NEW)
    assert [client.get(link).status_code for link in (first, second, second[:-2] + "/")] == [404, 200, 404]
    invitations.withdraw(admin.actor, invitation)
    assert client.post(second, CHOSEN).status_code == 409


def test_an_invitation_dies_with_its_senders_right(chamber, admin):
    invitation = invite(admin)
    posts.deactivate(chamber.person("M001").actor, post_of(admin))
    with refused("invitation_void"):
        invitations.accept_as_newcomer(invitation, "Nora", CHOSEN["password"])
    assert not User.objects.filter(email=NEW).exists()


def test_invitations_that_are_refused(chamber, admin, clerk):
    invite(admin)
    for code, who, email, grants in [
        ("already_invited", admin, NEW.upper(), ALLOCATE),
        ("already_user", admin, clerk.user.email, ALLOCATE),
        ("bad_email", admin, "nora", ALLOCATE),
        ("no_roles", admin, "b@m001.example", set()),
        ("role_required", clerk, "b@m001.example", ALLOCATE),
        ("role_required", chamber.person("M001", "administer", segments=["fx"]), "b@m001.example", ALLOCATE),
        ("not_admitted", chamber.person("M001"), "b@m001.example", {("read", "fixed_income")}),
    ]:
        with refused(code):
            invite(who, email, grants)


# Roles


def test_an_administrator_changes_roles_only_in_their_segments(chamber, clerk):
    limited = chamber.person("M001", "administer", segments=["equities"])
    page = reverse("users-detail", args=[post_of(clerk).pk])
    assert 'name="derivatives"' not in limited.client.get(page).text
    assert limited.client.post(page, {"action": "roles", "equities": ["transfer"]}).status_code == 302
    assert roles_of(clerk) == ALLOCATE | {("transfer", "equities")}
    answer = limited.api.post(f"/api/v1/users/{post_of(clerk).pk}/roles/", {"derivatives": []}, format="json")
    assert (answer.status_code, answer.data["code"]) == (403, "role_required")
    with refused("role_required"):
        posts.deactivate(limited.actor, post_of(clerk))


def test_the_api_leaves_alone_the_segments_that_are_not_sent(admin, clerk):
    path = f"/api/v1/users/{post_of(clerk).pk}/"
    assert admin.api.post(f"{path}roles/", {"fx": ["read"]}, format="json").status_code == 200
    listed = {row["segment"]: row["roles"] for row in admin.api.get(path).data["related"]["segments"]}
    assert listed == {"derivatives": ["allocate"], "fx": ["read"]}


def test_nobody_adds_to_their_own_roles_or_leaves_a_user_with_none(admin, clerk):
    with refused("own_rights"):
        posts.change_roles(admin.actor, post_of(admin), ALLOCATE, set())
    with refused("no_roles"):
        posts.set_roles(admin.actor, post_of(clerk), {"derivatives": []})


def test_the_last_administrator_of_a_segment_stays(chamber, admin):
    second = chamber.person("M001", "administer", segments=["derivatives", "equities"])
    for actor in (admin.actor, chamber.staff().actor):
        with refused("last_administrator"):
            posts.deactivate(actor, post_of(admin))
    with refused("last_administrator"):
        posts.set_roles(admin.actor, post_of(admin), {"fx": ["read"]})
    posts.set_roles(second.actor, post_of(admin), {"derivatives": []})
    assert roles_of(admin) == {("administer", "equities"), ("administer", "fx")}


def test_deactivation_ends_access_tokens_and_the_power_to_sign(chamber, admin):
    signer = chamber.person("M001", "sign", "allocate", segments=["derivatives"])
    assert signer.api.get("/api/v1/documents/").status_code == 200
    posts.deactivate(admin.actor, post_of(signer))
    assert signer.client.get("/").status_code == 403
    posts.reactivate(admin.actor, post_of(signer))
    assert signer.client.get("/").status_code == 200
    assert signer.api.get("/api/v1/documents/").status_code == 401
    assert roles_of(signer) == ALLOCATE | {("read", "derivatives")}


def test_people_are_seen_only_by_their_own_administrators(chamber, admin, clerk):
    stranger = chamber.person("M002")
    posts.change_roles(admin.actor, post_of(clerk), {("sign", "fx")}, set())
    records = {"users": post_of(clerk), "invitations": invite(admin), "appointments": Appointment.objects.get()}
    for name, record in records.items():
        page = reverse(f"{name}-detail", args=[record.pk])
        assert [each.client.get(page).status_code for each in (admin, clerk, stranger)] == [200, 403, 404]
    with refused("role_required"):
        posts.deactivate(stranger.actor, post_of(clerk))


def test_the_list_shows_only_this_members_roles_in_a_fixed_number_of_queries(chamber, admin, clerk):
    def listed():
        with CaptureQueriesContext(connection) as queries:
            text = admin.client.get(reverse("users-list")).text
        return text, len(queries)

    set_grants(OPERATOR, clerk.user, chamber.member("M002"), [("represent", "fixed_income")])
    listed()
    text, count = listed()
    assert "Renta fija)" not in text
    for _each in range(3):
        chamber.person("M001")
    assert listed()[1] == count


# Signatories and legal representatives


@pytest.mark.parametrize("role", ["sign", "represent"])
def test_a_power_to_sign_takes_effect_when_staff_confirm_it(chamber, admin, clerk, role):
    posts.set_roles(admin.actor, post_of(clerk), {"equities": [role]})
    appointment = Appointment.objects.get()
    appointments.attach(admin.actor, appointment, pdf_upload())
    assert not has_role(clerk.actor, clerk.member, role)
    assert [item.count for item in inbox.to_confirm({"operations"})] == [1]
    for outsider in (admin, chamber.staff("auditor")):
        with refused("duty_required"):
            appointments.confirm(outsider.actor, appointment)
    page = reverse("admin:accounts_appointment_change", args=[appointment.pk])
    chamber.staff().client.post(page, {"action": "confirm"})
    assert has_role(clerk.actor, clerk.member, role, "equities")
    assert not has_role(clerk.actor, clerk.member, role, "derivatives")
    assert {message.to[0] for message in send_mail()} == {admin.user.email, clerk.user.email}


def test_an_invited_signatory_only_reads_until_confirmed(chamber, admin):
    user = invitations.accept_as_newcomer(invite(admin, grants={("sign", "fx")}), "Nora", CHOSEN["password"])
    appointments.refuse(chamber.staff().actor, Appointment.objects.get(), "Falta el poder.")
    assert grants_of(user, admin.member) == {("read", "fx")}


def test_what_the_member_takes_back_cannot_be_confirmed(chamber, admin, clerk):
    posts.set_roles(admin.actor, post_of(clerk), {"equities": ["sign"], "fx": ["sign"]})
    appointment = Appointment.objects.get()
    posts.set_roles(admin.actor, post_of(clerk), {"fx": []})
    assert Appointment.objects.get().segments == ["equities"]
    posts.deactivate(admin.actor, post_of(clerk))
    with refused("wrong_state"):
        appointments.confirm(chamber.staff().actor, appointment)


# Staff and a member's administrators


def test_staff_invite_a_members_first_administrator(chamber):
    staff = chamber.staff()
    assert [item.count for item in inbox.without_administrator({"operations"})] == [5]
    form = {"member": "M001", "name": "Nora", "email": NEW}
    staff.client.post(reverse("admin:accounts_membership_invite_administrator"), form)
    Client().post(emailed_link(NEW), CHOSEN)
    granted = grants_of(User.objects.get(email=NEW), chamber.member("M001"))
    assert granted == {("administer", segment) for segment in ("derivatives", "equities", "fx")}
    assert [item.detail for item in inbox.without_administrator({"operations"})] == ["M002, M003, M004, M005"]
    with refused("members_own_business"):
        invitations.invite(staff.actor, chamber.member("M002"), NEW, "Nora", ALLOCATE)


def test_a_further_administrator_takes_two_staff(chamber, admin, clerk):
    approval = posts.name_administrator(chamber.staff().actor, post_of(clerk), ["fx"], "Carta del representante")
    assert (approval.member, roles_of(clerk)) == (None, ALLOCATE)
    four_eyes.approve(chamber.staff().actor, approval)
    assert ("administer", "fx") in roles_of(clerk)


# Four eyes over people


def test_changes_of_people_can_need_a_second_administrator(chamber, admin, clerk):
    with refused("one_administrator"):
        four_eyes.set_four_eyes(admin.actor, admin.member, ["change_people"])
    second, limited = chamber.person("M001", "administer"), chamber.person("M001", "administer", segments=["fx"])
    four_eyes.set_four_eyes(admin.actor, admin.member, ["change_people"])
    change = posts.set_roles(admin.actor, post_of(clerk), {"derivatives": ["transfer"]})
    invitation = invite(admin)
    assert (roles_of(clerk), Invitation.objects.count()) == (ALLOCATE, 0)
    with refused("role_required"):
        four_eyes.approve(limited.actor, change)
    assert clerk.client.get(reverse("approvals-detail", args=[change.pk])).status_code == 404
    for approval in (change, invitation):
        four_eyes.approve(second.actor, approval)
    assert (roles_of(clerk), Invitation.objects.count()) == ({("transfer", "derivatives")}, 1)

    posts.deactivate(admin.actor, post_of(clerk))
    assert clerk.seat is None
    comeback = posts.reactivate(admin.actor, post_of(clerk))
    assert clerk.seat is None
    four_eyes.approve(second.actor, comeback)
    assert clerk.seat is not None


def test_a_list_of_people_builds_no_record_for_each_of_their_grants(chamber, monkeypatch):
    chamber.person("M001", "allocate", "transfer", segments=["derivatives", "equities"])
    client = chamber.staff().client
    monkeypatch.setattr("accounts.users.models.Grant.from_db", lambda *_row: pytest.fail("A grant was loaded"))
    page = client.get("/admin/accounts/membership/").text
    assert "Operador: asignar, traspasar (Derivados, Renta variable)" in page


def test_a_name_stays_on_one_line_and_reads_one_way(chamber):
    sent = {"name": "Ana\r\nBcc: x\u202e", "email": "ana@m001.example", "derivatives": ["read"]}
    chamber.person("M001", "administer").api.post("/api/v1/invitations/", sent, format="json")
    assert Invitation.objects.get(email=sent["email"]).name == "Ana Bcc: x"
