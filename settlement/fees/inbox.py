from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from core.duties import Duty
from core.waiting import Waiting
from settlement.fees.tariffs import unpriced_charges


def without_tariff(duties: set[str]) -> Iterator[Waiting]:
    if Duty.OPERATIONS in duties and (count := unpriced_charges().count()):
        url = reverse("admin:operations_charge_changelist") + "?tariff=missing"
        detail = _("The member's statement for that month waits until a tariff prices them.")
        yield Waiting(_("Charges with no tariff"), url, detail, count=count)


STAFF_INBOX = [without_tariff]
