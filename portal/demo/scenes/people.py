"""Invitations, signatories, a person at two members, tokens and four eyes."""

from accounts.approvals import services as four_eyes
from accounts.members.models import Venue
from accounts.members.roles import Role
from accounts.people import appointments, invitations, posts
from accounts.people.models import Appointment, Invitation
from accounts.people.rights import Grants
from accounts.tokens import services as tokens
from accounts.tokens.models import Scope
from accounts.users.grants import set_grants
from accounts.users.models import Membership, User
from core.actors import OPERATOR, Actor, ActorKind, Channel
from operations.moves.services import submit
from portal.demo.stage import Scene, Stage

SECOND_ADMINISTRATOR = "admin2@tucan.example"


def _everywhere(stage: Stage, code: str, role: Role) -> Grants:
    return {(role.value, segment) for segment in stage.member(code).segment_codes()}


def _hire(stage: Stage, email: str, name: str, role: Role) -> Membership:
    """With the hash that everybody in the demo shares, since making another is slow on purpose."""
    password = User.objects.get(email="admin@tucan.example").password
    user = User.objects.create(email=email, name=name, password=password)
    return set_grants(OPERATOR, user, stage.member("M001"), _everywhere(stage, "M001", role))


def _second_administrator() -> Actor:
    user = User.objects.get(email=SECOND_ADMINISTRATOR)
    return Actor(ActorKind.MEMBER, user.signature, Channel.PORTAL, user.pk, "M001")


def set_the_house_in_order(stage: Stage) -> None:
    admin, tucan = stage.person("M001", "admin"), stage.member("M001")
    _hire(stage, SECOND_ADMINISTRATOR, "Mónica Trujillo", Role.ADMINISTER)
    posts.deactivate(admin, _hire(stage, "jorge.lemus@tucan.example", "Jorge Lemus", Role.ALLOCATE))

    treasurer = _hire(stage, "tesoreria@tucan.example", "Adriana Camacho", Role.READ)
    posts.change_roles(admin, treasurer, {(Role.SIGN.value, "derivatives")}, set())
    appointments.confirm(stage.staff(), Appointment.objects.latest("pk"))
    posts.change_roles(admin, treasurer, {(Role.REPRESENT.value, "derivatives")}, set())
    appointments.attach(admin, Appointment.objects.latest("pk"), stage.scan("Certificado de representación legal"))

    shared = User.objects.get(email="consulta@tucan.example")
    grants = _everywhere(stage, "M004", Role.READ)
    invitations.invite(stage.person("M004", "admin"), stage.member("M004"), shared.email, shared.name, grants)
    invitations.accept(shared, Invitation.objects.latest("pk"))

    operator = stage.person("M001")
    tokens.issue_own(operator, tucan, "Conciliación nocturna", [Scope.READ], 180)
    tokens.revoke(admin, tokens.issue_own(operator, tucan, "Prueba de asignaciones", [Scope.MOVES], 30).token)
    tokens.issue_for_outsider(stage.staff(), Venue.objects.get(code="BOLSA"), "Motor de negociación", 365)
    four_eyes.set_four_eyes(admin, tucan, [four_eyes.TURN_OFF, four_eyes.CHANGE_PEOPLE])


def leave_some_waiting(stage: Stage) -> None:
    tucan, colleague = stage.member("M001"), _second_administrator()
    grants = {(Role.ALLOCATE.value, "derivatives"), (Role.TRANSFER.value, "derivatives")}
    invitations.invite(colleague, tucan, "simon.vargas@tucan.example", "Simón Vargas", grants)
    four_eyes.approve(stage.person("M001", "admin"), tucan.approval_set.latest("pk"))
    treasurer = Membership.objects.get(user__email="tesoreria@tucan.example")
    posts.change_roles(colleague, treasurer, {(Role.TRANSFER.value, "equities")}, set())
    invitations.invite_staff(stage.staff("operaciones2"), "laura.nieto@camara.example", "Laura Nieto", ["risk"])


def hold_an_allocation(stage: Stage) -> None:
    """Late in the day, so that no other scene's allocations are held."""
    colibri = stage.member("M004")
    rules = colibri.four_eyes_rules.values_list("action", flat=True)
    four_eyes.set_four_eyes(stage.person("M004", "admin"), colibri, [*rules, Role.ALLOCATE.value])
    trade = stage.trade("TRM-CERCANO", "M004", "M003", 12)
    key = {"venue": trade.venue.code, "trade_date": trade.trade_date, "trade_id": trade.reference, "side": "buy"}
    orders = [
        key | {"reference": f"MESA-{account}", "to_account": account, "quantity": quantity}
        for account, quantity in (("T0101", 8), ("T0201", 4))
    ]
    submit(stage.person("M004", "operador2"), enumerate(orders, 1))


SCENES = [
    Scene(set_the_house_in_order, days_ago=(3,)),
    Scene(leave_some_waiting, days_ago=(0,)),
    Scene(hold_an_allocation, 17, days_ago=(0,)),
]
