import re

from tests.support.chamber import send_mail


def link_in(message):
    """The path that an email links to."""
    return re.search(r"http://localhost(/\S+)", message.body)[1]


def emailed_link(address):
    """Sends what is queued, and gives the link of the last email to that address."""
    return link_in([message for message in send_mail() if message.to == [address]][-1])
