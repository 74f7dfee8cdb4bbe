"""The demo, seeded once and put back for each test that wants a chamber with everything in it."""

from accounts.members.models import Member
from accounts.users.models import User
from portal.demo.seed import seed
from tests.support.chamber import Person
from tests.support.database import Snapshot

SEEDED = Snapshot()


def load_demo():
    SEEDED.restore_or(seed)


def person(email):
    user = User.objects.get(email=email)
    return Person(user, Member.objects.filter(memberships__user=user).order_by("code").first())
