"""Position transfers of Ana's account T0101 at M001, taken as far as a test needs."""

from functools import cached_property

from operations.position_transfers import drafting, filing, review
from operations.position_transfers.checklist import checklist
from tests.support.chamber import ANA, BETO, pdf_upload

CARLA = {"holder_id_type": "CC", "holder_id": "9990077", "holder_name": "Carla Gómez"}
TO_M002 = {"member": "M002", "account": "T0101"}
TO_BETO = {"member": "M001", "account": "T0201", **BETO}
TO_CARLA = {"member": "M002", "account": "T0301", **CARLA}


class Dossiers:
    def __init__(self, chamber):
        self.chamber = chamber

    @cached_property
    def signatory(self):
        return self.chamber.person("M001", "sign")

    @cached_property
    def representative(self):
        return self.chamber.person("M001", "represent")

    @cached_property
    def staff(self):
        return self.chamber.staff()

    def draft(self, cause="change_of_member", *destinations, segments=("derivatives",), **origin):
        terms = {"reason": "Lo pide el titular", "account": "T0101", **ANA} | origin
        actor = self.signatory.actor
        transfer = drafting.start(actor, self.signatory.member, cause=cause, segments=segments, **terms)
        for destination in destinations:
            drafting.add_destination(actor, transfer, **{"segments": segments} | destination)
        return transfer

    def attach_all(self, transfer):
        for item in checklist(transfer):
            drafting.attach(self.signatory.actor, transfer, item.purpose, pdf_upload())

    def filed(self, cause="change_of_member", *destinations, **origin):
        transfer = self.draft(cause, *destinations or [TO_M002], **origin)
        self.attach_all(transfer)
        filing.file(self.signatory.actor, transfer)
        if transfer.state == "to_sign":
            filing.sign(self.representative.actor, transfer)
        return transfer

    def accepted(self, *arguments, book_on=None, **origin):
        transfer = self.filed(*arguments, **origin)
        review.accept(self.staff.actor, transfer, book_on)
        return transfer

    def booked(self, *arguments, prices=None, **origin):
        """Accepts it and opens the next day. Its state says whether it could be booked."""
        transfer = self.accepted(*arguments, **origin)
        self.chamber.next_day(**prices or {})
        transfer.refresh_from_db()
        return transfer
