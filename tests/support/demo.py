from accounts.members.models import Member
from accounts.users.models import User
from tests.support.chamber import Person


def person(email):
    """One of the demo's people."""
    user = User.objects.get(email=email)
    return Person(user, Member.objects.filter(memberships__user=user).order_by("code").first())
