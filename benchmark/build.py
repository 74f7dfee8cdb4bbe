"""100 members and 50,000 accounts, with the day open. The client accounts are inserted directly, for speed."""

from decimal import Decimal

from django.contrib.auth.models import Group

from accounts.members.roles import Role
from accounts.members.services import save_authority, save_member, save_venue
from accounts.registry.models import Account, Client, ThirdParty
from accounts.users.grants import set_grants
from accounts.users.models import User
from benchmark.files import ACCOUNTS, DAY, FUTURES, MEMBERS
from core.actors import OPERATOR
from core.transactions import writing
from operations.fxlimits.services import save_limit
from operations.instruments.services import save_instrument, save_price
from portal.day.services import open_day

SEGMENTS = ["derivatives", "fx"]


def run() -> None:
    with writing(pause_intake=True):
        for code, segment in zip(("BOLSA", "SND"), SEGMENTS, strict=True):
            save_venue(OPERATOR, {"code": code, "name": code, "segments": [segment], "email": "venue@example.com"})
        save_authority(OPERATOR, None, name="AMV", email="amv@example.com", is_amv=True)
        parties = ThirdParty.objects.bulk_create(ThirdParty(id_type="PASSPORT", id_number=code) for code in ACCOUNTS)
        for code in MEMBERS:
            _admit(code, parties)
        future = {"segment": "derivatives", "kind": "future", "multiplier": Decimal(50_000)}
        for code in FUTURES:
            save_instrument(OPERATOR, {"code": code, "guarantee_percent": Decimal("6.3"), **future})
            save_price(OPERATOR, {"instrument": code, "date": DAY, "price": Decimal("4001.25")})
        save_instrument(OPERATOR, {"code": "USDCOP", "segment": "fx", "kind": "fx_spot", "multiplier": Decimal(1)})
        staff = User.objects.create_user("staff@example.com", name="Staff", is_staff=True)
        staff.groups.set(Group.objects.all())
        open_day(OPERATOR, DAY)


def _admit(code: str, parties: list[ThirdParty]) -> None:
    email = f"{code.lower()}@example.com"
    record = {"code": code, "name": f"Miembro {code}", "nit": "999000100-3", "kind": "general", "segments": SEGMENTS}
    member = save_member(OPERATOR, record | {"legal_representative": "Representante", "email": email})
    clients = Client.objects.bulk_create(
        Client(member=member, third_party=party, name=f"Cliente {party.id_number}") for party in parties
    )
    common = {"member": member, "clearing_member": member, "segment_id": "derivatives", "type": "third_party"}
    Account.objects.bulk_create(
        Account(code=client.third_party.id_number, holder=client, **common) for client in clients
    )
    for currency, limit in (("USD", 10**10), ("COP", 10**14)):
        save_limit(OPERATOR, {"clearing_member": code, "currency": currency, "limit": Decimal(limit)})
    user = User.objects.create_user(email, name=f"Operador {code}")
    set_grants(OPERATOR, user, member, [(role, segment) for role in Role.values for segment in SEGMENTS])
