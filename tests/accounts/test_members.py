import pytest
from django.contrib.auth.models import Permission
from django.urls import reverse

from accounts.access import members_of, seat_of
from accounts.members.models import Member, Venue
from accounts.members.services import set_venue_link
from accounts.registry.models import Account
from accounts.segments.models import Segment
from accounts.segments.services import change_segment
from core.audit.log import history
from tests.support.chamber import refused


def codes(member, segment):
    return sorted(Account.objects.filter(member=member, segment=segment).values_list("code", "type"))


def test_after_migrate_there_are_four_segments_and_nothing_else(db):
    assert set(Segment.objects.values_list("code", flat=True)) == {"derivatives", "fixed_income", "equities", "fx"}
    assert (Member.objects.count(), Account.objects.count()) == (0, 0)


def test_admission_creates_each_segments_accounts(chamber):
    member = chamber.admit("M009", segments=["derivatives", "fixed_income", "equities", "fx"])
    usual = [("D0001", "daily"), ("P0101", "own"), ("R0001", "residual")]
    assert codes(member, "derivatives") == codes(member, "fixed_income") == usual
    assert codes(member, "equities") == [("D0001", "daily"), ("P1201", "own"), ("P1301", "own"), ("R0001", "residual")]
    ((code, kind),) = codes(member, "fx")
    assert (len(code), code.isdigit(), kind) == (12, True, "own")


def test_an_omitted_column_keeps_its_value_and_a_change_is_audited(chamber):
    chamber.admit("M004", status="suspended")
    member = chamber.admit("M004", clearing_members=None, name="Otro nombre")
    assert (member.status, [clearer.code for clearer in member.clearers()]) == ("suspended", ["M001", "M002"])
    assert history(member).last().detail == {"name": ["Miembro M004", "Otro nombre"]}


@pytest.mark.parametrize(
    ("code", "columns", "refusal"),
    [
        ("M009", {"kind": "non_clearing"}, "agreement_required"),
        ("M009", {"kind": "non_clearing", "clearing_members": ["M003"]}, "not_general"),
        ("M009", {"kind": "non_clearing", "clearing_members": ["M777"]}, "unknown_member"),
        ("M009", {"clearing_members": ["M001"]}, "clears_itself"),
        ("M009", {"nit": "999000100-4"}, "bad_nit"),
        ("M004", {"clearing_members": ["M002"]}, "agreement_in_use"),
        ("M001", {"kind": "individual"}, "kind_in_use"),
        ("M001", {"segments": ["fx"]}, "segment_kept"),
    ],
)
def test_members_that_the_rules_do_not_allow(chamber, code, columns, refusal):
    with refused(refusal):
        chamber.admit(code, **columns)
    assert not Member.objects.filter(code="M009").exists()


def test_fx_cannot_be_given_moves(chamber):
    staff = chamber.staff().actor
    assert not change_segment(staff, Segment.objects.get(code="equities"), has_give_up=False).has_give_up
    with refused("not_in_segment"):
        change_segment(staff, Segment.objects.get(code="fx"), has_transfer=True)


def test_the_admin_admits_and_changes_a_member_through_the_service(chamber):
    client = chamber.staff().client
    form = {"code": "m009", "name": "Nuevo", "nit": "999.000.100-3", "kind": "individual", "segments": ["derivatives"]}
    form |= {"legal_representative": "Rep", "email": "rep@nuevo.example"}
    page = client.post(reverse("admin:accounts_member_add"), form).url
    assert chamber.account("M009", "D0001").is_active
    assert client.post(reverse("admin:accounts_member_add"), form).context["form"].has_error("code")
    client.post(page, form | {"action": "change", "status": "suspended", "code": "OTHER"})
    assert chamber.member("M009").status == "suspended"
    assert chamber.staff("auditor").client.post(page, form | {"action": "change"}).status_code == 403


def test_neither_a_global_permission_nor_superuser_opens_another_member(chamber):
    user = chamber.person("M001", "read").user
    user.is_superuser = True
    user.save()
    user.user_permissions.set(Permission.objects.all())
    user.memberships.create(member=chamber.member("M002"))
    assert [member.code for member in members_of(user)] == ["M001"]
    assert seat_of(user, chamber.member("M002")) is None


def test_a_clearing_member_sees_just_the_accounts_that_it_clears(chamber):
    chamber.open_account("M004", "P0202", "own", clearing_member="M002")
    others = chamber.person("M002", segments=["derivatives"]).seat.accounts().exclude(member__code__in=["M002", "M005"])
    assert [str(account) for account in others] == ["M004 · P0202"]


def test_a_venues_link_is_marked_down_only_with_a_reason(chamber):
    venue = Venue.objects.get(code="BOLSA")
    with refused("reason_required"):
        set_venue_link(chamber.staff().actor, venue, is_up=False, reason=" ")
    set_venue_link(chamber.staff().actor, venue, is_up=False, reason="Sin respuesta")
    assert not Venue.objects.get(code="BOLSA").link_is_up
