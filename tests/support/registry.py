"""Omnibus accounts and grouped parties for tests."""

from accounts.registry.grouping import PartyTerms, group_party
from accounts.registry.models import Account
from core.actors import OPERATOR


def omnibus(chamber, member="M001", code="O0101", segment="derivatives", **columns):
    found = Account.objects.filter(member__code=member, segment=segment, code=code).first()
    return found or chamber.open_account(member, code, "omnibus", segment, **columns)


def group(chamber, member="M001", account="O0101", segment="derivatives", **terms):
    """Groups a party, opening the omnibus account if need be."""
    return group_party(OPERATOR, omnibus(chamber, member, account, segment), PartyTerms(**terms))
