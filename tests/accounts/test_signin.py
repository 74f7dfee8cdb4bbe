import re
import time

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.totp.internal import auth as totp
from django.contrib.sessions.models import Session
from django.core.management import CommandError
from django.test import Client
from django.urls import reverse

from accounts.approvals import services as four_eyes
from accounts.people import staff as staff_services
from accounts.signin import sessions
from core.audit.log import history
from core.audit.models import AuditEvent
from core.outbox.models import Notice
from core.verification import find_faults
from portal.demo import cast
from tests.support.chamber import PASSWORD, refused, run, send_mail
from tests.support.mail import emailed_link

LOGIN, ADMIN = "/auth/login/", "/admin/"
NEW_PASSWORD = {"password1": "tres tristes tigres", "password2": "tres tristes tigres"}


@pytest.fixture
def person(chamber):
    return chamber.person("M001", "read")


@pytest.fixture
def staff(chamber, settings):
    settings.STAFF_SECOND_FACTOR = True
    return chamber.staff()


@pytest.fixture
def enrol(monkeypatch):
    """Sets up a second factor in a new session. Gives its client, the app's secret and the recovery codes."""

    def through_the_pages(person):
        client, activate = signed_in(person), reverse("mfa_activate_totp")
        client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
        secret = client.get(activate).context["form"].secret
        with monkeypatch.context() as patch:
            # The test's own transaction never commits, and the signal must be sent within the request.
            patch.setattr("django.db.transaction.on_commit", lambda callback: callback())
            client.post(activate, {"code": code_of(secret)})
        codes = client.get(reverse("mfa_view_recovery_codes")).context["unused_codes"]
        return client, secret, codes

    return through_the_pages


def code_of(secret):
    return totp.format_hotp_value(totp.hotp_value(secret, int(time.time()) // 30))


def signed_in(person, password=PASSWORD, code=None):
    client = Client()
    client.post(LOGIN, {"login": person.user.email, "password": password})
    if code:
        client.post(reverse("mfa_authenticate"), {"code": code})
    return client


def is_in(client, path="/"):
    return client.get(path).status_code == 200


def audited(person):
    return [event.action.removeprefix("user.") for event in history(person.user)]


def test_signing_in_and_out_is_audited_and_no_member_is_told(person):
    assert not is_in(signed_in(person, "wrong"))
    client = signed_in(person)
    assert is_in(client)
    client.post(reverse("account_logout"))
    assert not is_in(client)
    assert audited(person) == ["sign_in_failed", "signed_in", "signed_out"]
    assert history(person.user).last().detail == {"ip": "127.0.0.1"}
    assert not history(person.user).filter(audience__isnull=False).exists()


def test_five_failures_lock_an_account_but_not_its_neighbour(chamber, person):
    for _attempt in range(5):
        signed_in(person, "wrong")
    assert not is_in(signed_in(person))
    assert is_in(signed_in(chamber.person("M001")))


@pytest.mark.parametrize(
    "path",
    ["signup/", "email/", "confirm-email/", "password/set/", "login/code/", "reauthenticate/code/", "2fa/webauthn/"],
)
def test_there_is_no_other_door(person, path):
    assert person.client.get(f"/auth/{path}").status_code == 404


def test_a_password_is_reset_by_a_link_that_works_once(person, client):
    elsewhere = signed_in(person)
    for _attempt in range(5):
        signed_in(person, "wrong")
    answers = [
        client.post(reverse("account_reset_password"), {"email": to}) for to in (person.user.email, "x@x.example")
    ]
    assert answers[0].url == answers[1].url
    link = emailed_link(person.user.email)
    notice = Notice.objects.get(kind="password_reset")
    assert (notice.member, notice.content["link"]) == ("", "")
    assert client.post(client.get(link).url, NEW_PASSWORD, follow=True).status_code == 200
    assert client.get(link).context["token_fail"]
    assert not is_in(elsewhere)
    assert is_in(signed_in(person, NEW_PASSWORD["password1"]))
    assert "password_reset" in audited(person)


def test_requests_for_a_reset_are_throttled(person, client):
    answers = [client.post(reverse("account_reset_password"), {"email": person.user.email}) for _each in range(4)]
    assert [answer.status_code for answer in answers] == [302, 302, 302, 429]


def test_a_change_of_password_is_audited_and_its_owner_told(person):
    client = signed_in(person)
    page = client.post(reverse("account_change_password"), {"oldpassword": "wrong", **NEW_PASSWORD})
    assert list(page.context["form"].errors) == ["oldpassword"]
    client.post(reverse("account_change_password"), {"oldpassword": PASSWORD, **NEW_PASSWORD})
    assert is_in(client)
    assert audited(person)[-1] == "password_changed"
    assert [message.to for message in send_mail()] == [[person.user.email]]
    assert NEW_PASSWORD["password1"] not in str(list(AuditEvent.objects.values()))


def test_work_keeps_a_session_alive_and_a_refreshing_list_does_not(person, monkeypatch):
    client, start = signed_in(person), time.time()

    def at(minutes, **headers):
        monkeypatch.setattr(sessions, "time", lambda: start + 60 * minutes)
        return client.get(reverse("approvals-list"), headers=headers)

    assert [at(minutes).status_code for minutes in (29, 58)] == [200, 200]
    assert "HX-Refresh" not in at(87, hx_request="true")
    assert at(89, hx_request="true")["HX-Refresh"] == "true"
    assert at(89).url.startswith(LOGIN)
    assert audited(person)[-1] == "timed_out"


def test_an_idle_session_ends_even_if_its_cookie_of_activity_is_gone(person, monkeypatch):
    client, later = signed_in(person), time.time() + 31 * 60
    del client.cookies[sessions.ACTIVITY_COOKIE]
    monkeypatch.setattr(sessions, "time", lambda: later)
    assert not is_in(client)


def test_staff_reach_nothing_until_they_have_a_second_factor(staff, enrol):
    early = signed_in(staff)
    for path in (ADMIN, "/admin/login/", "/admin/accounts/user/", "/admin/accounts/user/export/csv/", "/"):
        assert early.get(path).url == reverse("mfa_activate_totp")
    assert early.get(ADMIN, follow=True).status_code == 200
    client, _secret, _codes = enrol(staff)
    assert is_in(client, ADMIN)
    assert early.get(ADMIN).url.startswith(LOGIN)
    assert "factor_added" in audited(staff)


def test_the_admin_has_no_sign_in_of_its_own(staff, client):
    answer = client.post("/admin/login/", {"username": staff.user.email, "password": PASSWORD})
    assert answer.url.startswith(LOGIN)
    assert "_auth_user_id" not in client.session


def test_each_code_signs_in_once(staff, enrol):
    first, secret, codes = enrol(staff)
    assert not is_in(signed_in(staff), ADMIN)
    assert not is_in(signed_in(staff, code="12345"), ADMIN)
    for code in (code_of(secret), codes[0]):
        assert [is_in(signed_in(staff, code=code), ADMIN) for _each in range(2)] == [True, False]
    assert {"factor_failed", "recovery_code_used"} <= set(audited(staff))
    assert codes[1] not in first.get(reverse("mfa_view_recovery_codes")).text
    assert signed_in(staff).post(reverse("mfa_authenticate")).status_code == 200


def test_the_database_alone_does_not_give_a_second_factor(staff, enrol, settings):
    secret, codes = enrol(staff)[1:]
    stored = [factor.data for factor in Authenticator.objects.all()] + [s.get_decoded() for s in Session.objects.all()]
    assert secret not in str(stored)
    assert find_faults() == []

    settings.SECRET_KEY = "the key of another machine"
    for code in (code_of(secret), codes[0]):
        client = signed_in(staff)
        assert client.post(reverse("mfa_authenticate"), {"code": code}).context["form"].has_error("code", "other_key")
        assert not is_in(client, ADMIN)
    assert [staff.user.email in fault for fault in find_faults()] == [True]


def rotate_key(settings):
    settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = "the new key", [settings.SECRET_KEY]


def test_a_second_factor_outlives_the_key_it_was_saved_under(staff, enrol, settings):
    client, secret, codes = enrol(staff)
    rotate_key(settings)
    assert is_in(client, ADMIN)
    assert is_in(signed_in(staff, code=codes[0]), ADMIN)

    run("reencrypt")
    settings.SECRET_KEY_FALLBACKS = []
    tried = [code_of(secret), codes[1], codes[0]]
    assert [is_in(signed_in(staff, code=code), ADMIN) for code in tried] == [True, True, False]
    assert find_faults() == []
    assert AuditEvent.objects.filter(action="secrets.reencrypted").count() == 1


def test_a_rotation_does_not_time_out_somebody_at_work(person, settings, monkeypatch):
    client, start = signed_in(person), time.time()
    for minutes in (20, 40):
        monkeypatch.setattr(sessions, "time", lambda minutes=minutes: start + minutes * 60)
        assert is_in(client)
    rotate_key(settings)
    assert is_in(client)


def test_reencrypting_without_the_old_key_names_the_user_and_changes_nothing(staff, enrol, settings):
    enrol(staff)
    before = list(Authenticator.objects.order_by("pk").values("data"))
    settings.SECRET_KEY = "the new key"
    with pytest.raises(CommandError, match=staff.user.email):
        run("reencrypt")
    assert list(Authenticator.objects.order_by("pk").values("data")) == before


def test_a_repeated_request_and_an_invitation_outlive_a_rotation(chamber, settings, client):
    api = chamber.person("M001", "administer").api
    invitation = {"email": "nueva@m001.example", "name": "Nueva", "derivatives": ["read"]}

    def invite():
        return api.post("/api/v1/invitations/", invitation, format="json", headers={"Idempotency-Key": "one"})

    assert invite().status_code == 201
    link = emailed_link(invitation["email"])
    rotate_key(settings)
    assert "form" in client.get(link, follow=True).context
    assert invite()["Idempotent-Replay"] == "true"
    run("reencrypt")
    settings.SECRET_KEY_FALLBACKS = []
    assert invite()["Idempotent-Replay"] == "true"


def test_a_reset_of_the_password_does_not_go_round_the_factor(staff, enrol, client):
    enrol(staff)
    client.post(reverse("account_reset_password"), {"email": staff.user.email})
    client.post(client.get(emailed_link(staff.user.email)).url, NEW_PASSWORD)
    assert not is_in(client, ADMIN)
    assert not is_in(signed_in(staff, NEW_PASSWORD["password1"]), ADMIN)


def test_a_members_user_can_drop_the_factor_and_staff_cannot(staff, person, enrol):
    for who in (staff, person):
        client = enrol(who)[0]
        for name in ("mfa_index", "mfa_deactivate_totp", "mfa_generate_recovery_codes", "mfa_reauthenticate"):
            assert is_in(client, reverse(name))
        client.post(reverse("mfa_deactivate_totp"))
    assert {factor.user for factor in Authenticator.objects.all()} == {staff.user}
    assert audited(person)[-1] == "factor_removed"


def test_two_staff_reset_a_lost_factor(chamber, staff, enrol):
    lost_phone, colleague = enrol(staff)[0], chamber.staff()
    with refused("own_factor"):
        staff_services.reset_second_factor(staff.actor, staff.user, "Perdí el teléfono")
    with refused("duty_required"):
        staff_services.reset_second_factor(chamber.staff("risk").actor, staff.user, "Perdió el teléfono")
    approval = staff_services.reset_second_factor(colleague.actor, staff.user, "Verificado en persona")
    assert is_in(lost_phone, ADMIN)
    four_eyes.approve(chamber.staff().actor, approval)
    assert "login" in lost_phone.get(ADMIN).url
    assert signed_in(staff).get(ADMIN).url == reverse("mfa_activate_totp")
    assert "factor_reset" in audited(staff)


def test_the_operator_resets_a_factor_from_the_shell(staff, enrol):
    enrol(staff)
    run("reset_second_factor", staff.user.email, "--reason", "Único usuario")
    assert not Authenticator.objects.exists()


@pytest.mark.parametrize("demo", [True, False])
def test_only_the_demo_lists_its_sign_ins(db, client, settings, demo):
    settings.DEMO = demo
    text = client.get(LOGIN).text
    assert re.findall(r'name="login" value="(.+?)"', text) == (cast.SIGN_INS if demo else [])
    assert (cast.PASSWORD in text, reverse("demo_mail") in text) == (demo, demo)
