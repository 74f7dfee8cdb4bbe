"""Who walks, and what each must never be shown."""

import io
import re
import zipfile
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django import forms
from django.db import transaction
from django.test import Client
from rest_framework.test import APIClient

from accounts.members.models import Member, Venue
from accounts.members.roles import Role
from accounts.members.services import save_member
from accounts.registry.loads import save_account
from accounts.tokens.models import Scope
from accounts.tokens.secrets import mint
from accounts.tokens.services import issue_own
from accounts.users.grants import set_grants
from accounts.users.models import User
from core import clock
from core.actors import OPERATOR
from core.duties import Duty
from operations.moves.services import submit
from operations.trades.models import Trade
from portal.demo import cast
from portal.demo.scenes.admission import with_check_digit
from portal.demo.seed import business_days
from portal.demo.stage import Stage
from tests.support.chamber import Person, api_client, pdf_upload
from tests.support.demo import person

# Written only in the private records of M003, which clears for itself and trades with the others.
MARKER = "SOLOMANGLAR"
MARKUP = f"<i>{MARKER}</i>"
OUTSIDER = "M099"


@dataclass
class Visitor:
    # The words of the table that apply.
    keys: set[str]
    client: Any
    api: Any
    person: Person | None = None

    def may(self, door):
        return door.who in self.keys

    def ask(self, door, pk=1):
        with undone():
            response = getattr(self.api if door.is_api else self.client, door.method)(door.url(pk))
            response.said = text_of(response)
        return response

    def secrets_in(self, text):
        """Addresses of people who work elsewhere, and what is private to other members."""
        if "staff" in self.keys:
            return set()
        member = self.person and self.person.member
        domains = "|".join(["camara", *(firm.slug for firm in cast.FIRMS)])
        found = set(re.findall(rf"[\w.]+@(?:{domains})\.example", text))
        if found and member:
            found -= {*member.memberships.values_list("user__email", flat=True)}
            found -= {*member.invitations.values_list("email", flat=True)}
        code = member.code if member else ""
        private = [] if code == "M003" else [MARKER]
        private += [name for *_account, name in cast.CLIENTS] if code == OUTSIDER else []
        return found | {word for word in private if word in text}


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def text_of(response):
    content = b"".join(response.streaming_content) if response.streaming else response.content
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    return content.decode(errors="replace")


def todays_stage():
    days = business_days(clock.today())
    return Stage(days, days[-1], sent=900_000 + Trade.objects.count())


def plant_the_marker():
    stage, actor = todays_stage(), person("operador@manglar.example").actor
    holder = {"holder_id_type": "CC", "holder_id": "9990000777", "holder_name": MARKUP}
    save_account(
        OPERATOR, {"member": "M003", "segment": "derivatives", "code": "T7701", "type": "third_party", **holder}
    )
    User.objects.filter(email__endswith="@manglar.example").update(name=MARKUP)
    issue_own(actor, stage.member("M003"), MARKUP, [Scope.READ], 1)
    for seller in ("M001", "M004"):
        trade = stage.trade("TRM-CERCANO", "M003", seller, 5)
        submit(person("operador@manglar.example").actor, [(1, allocation(trade, "T7701", f"{MARKER}-{seller}"))])


def allocation(trade, account, reference):
    key = {"venue": "BOLSA", "trade_date": trade.trade_date, "trade_id": trade.reference, "side": "buy"}
    return key | {"reference": reference, "to_account": account, "quantity": 1}


def _employee(code, roles):
    member = Member.objects.get(code=code)
    user = User.objects.create(email=f"walker{User.objects.count()}@walk.example", name="Caminante")
    set_grants(OPERATOR, user, member, [(role, segment) for role in roles for segment in member.segment_codes()])
    walker = Person(user, member)
    return Visitor({"public", "signed_in", "member", *roles}, walker.client, walker.api, walker)


def _outsider():
    firm = {"code": OUTSIDER, "name": "Banco Forastero S.A.", "kind": "general", "nit": with_check_digit("999300099")}
    people = {"legal_representative": "Rosa Lejos", "email": "rosa@walk.example"}
    save_member(OPERATOR, firm | people | {"segments": cast.ALL.split(), "clearing_members": []})
    return _employee(OUTSIDER, Role.values)


def _staff(duty):
    post = next(post for post, (_name, held) in cast.STAFF.items() if held == duty)
    walker = person(f"{post}@camara.example")
    # A session is no credential for the API.
    return Visitor({"public", "signed_in", "staff", duty}, walker.client, walker.client, walker)


def _program(scope, venue=None):
    api = api_client(mint("walk", [scope], 1, venue=venue and Venue.objects.get(code=venue))[1])
    # Nor is a token one for the pages.
    return Visitor({"public", scope.value}, api, api)


VISITORS = {
    "signed out": lambda: Visitor({"public"}, Client(), APIClient()),
    "outsider": _outsider,
    "clearing member": lambda: _employee("M001", Role.values),
    "non-clearing member": lambda: _employee("M004", Role.values),
    "marked member": lambda: _employee("M003", Role.values),
    **{role: lambda role=role: _employee("M001", [role]) for role in Role.values},
    **{duty: lambda duty=duty: _staff(duty) for duty in Duty.values},
    "venue": lambda: _program(Scope.VENUE, "BOLSA"),
    "other venue": lambda: _program(Scope.VENUE, "SNDFX"),
    "depository": lambda: _program(Scope.DEPOSITORY),
}


def filled_in(action):
    """Plausible values for an action's form, so that a POST gets as far as the service."""
    values = {"action": action.name}
    for name, field in action.form.base_fields.items():
        if isinstance(field, forms.FileField):
            values[name] = pdf_upload()
        elif isinstance(field, forms.ChoiceField) and not isinstance(field, forms.ModelChoiceField):
            values[name] = next((value for value, _label in field.choices if value), "")
        elif field.required:
            by_kind = {forms.DateField: clock.today(), forms.IntegerField: 1, forms.EmailField: "otro@walk.example"}
            values[name] = next((value for kind, value in by_kind.items() if isinstance(field, kind)), "Un motivo")
    return values
