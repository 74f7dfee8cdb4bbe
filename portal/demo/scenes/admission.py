"""Firms, people, accounts and instruments."""

from decimal import Decimal

from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import Group
from stdnum.co import nit

from accounts.members.services import save_authority, save_member, save_venue
from accounts.registry.loads import save_account
from accounts.users.grants import set_grants
from accounts.users.models import User
from core.actors import OPERATOR
from core.calendar.days import DAY, Calendar, month_end
from operations.fxlimits.services import save_limit
from operations.instruments.services import save_instrument
from portal.demo import cast
from portal.demo.stage import Scene, Stage


def with_check_digit(number: str) -> str:
    return f"{number}-{nit.calc_check_digit(number)}"


def admit_firms(stage: Stage) -> None:
    for code, name, segments in (
        ("BOLSA", "Bolsa Ficticia de Valores", ["derivatives", "fixed_income", "equities"]),
        ("SNDFX", "Sistema Ficticio de Divisas", ["fx"]),
    ):
        save_venue(
            OPERATOR, {"code": code, "name": name, "segments": segments, "email": f"mesa@{code.lower()}.example"}
        )
    save_authority(OPERATOR, None, name="Autorregulador del Mercado de Valores", email="buzon@amv.example", is_amv=True)
    for number, firm in enumerate(cast.FIRMS, 1):
        record = firm._asdict() | {
            "nit": with_check_digit(f"99930000{number}"),
            "segments": firm.segments.split(),
            "clearing_members": firm.clearing_members.split(),
            "legal_representative": firm.representative,
            "email": f"representante@{firm.slug}.example",
        }
        save_member(OPERATOR, record)
        _open_client_accounts(firm)
        if "fx" in record["segments"] and not firm.clearing_members:
            for currency, limit in (("USD", 30_000_000), ("COP", 120_000_000_000)):
                save_limit(OPERATOR, {"clearing_member": firm.code, "currency": currency, "limit": Decimal(limit)})


def _open_client_accounts(firm: cast.Firm) -> None:
    for segment in sorted(set(firm.segments.split()) - {"fx"}):
        for code, id_type, number, name in cast.CLIENTS:
            holder_id = with_check_digit(number) if id_type == "NIT" else number
            holder = {"holder_id_type": id_type, "holder_id": holder_id, "holder_name": name}
            save_account(
                OPERATOR, {"member": firm.code, "segment": segment, "code": code, "type": "third_party", **holder}
            )


def hire_people(stage: Stage) -> None:
    # Hashing is slow on purpose, and everybody here has the same password.
    password = make_password(cast.PASSWORD)
    for post, (name, duty) in cast.STAFF.items():
        user = User.objects.create(email=f"{post}@camara.example", name=name, password=password, is_staff=True)
        user.groups.add(Group.objects.get(name=duty))
    for firm in cast.FIRMS:
        for post, roles in cast.POSTS.items():
            name = f"{stage.random.choice(cast.GIVEN_NAMES)} {stage.random.choice(cast.SURNAMES)}"
            name = firm.representative if post == "representante" else name
            user = User.objects.create(email=f"{post}@{firm.slug}.example", name=name, password=password)
            grants = [(role, segment) for role in roles for segment in firm.segments.split()]
            set_grants(OPERATOR, user, stage.member(firm.code), grants)


def list_instruments(stage: Stage) -> None:
    expiry = Calendar().add(month_end(stage.days[-1] + 45 * DAY), -10)
    for code, segment, kind, multiplier, _price, percent in cast.INSTRUMENTS:
        record = {"code": code, "segment": segment, "kind": kind, "multiplier": Decimal(multiplier)}
        dates = {"last_trading_date": expiry, "expiry_date": expiry} if kind == "future" else {}
        save_instrument(OPERATOR, record | dates | {"guarantee_percent": percent and Decimal(percent)})


SCENES = [Scene(admit_firms, 0), Scene(hire_people, 0), Scene(list_instruments, 0)]
