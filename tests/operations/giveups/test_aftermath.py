import re
from decimal import Decimal

import pytest

from core.actors import OPERATOR
from core.outbox.models import Notice
from operations.giveups import clients, decisions, disowning, endings
from operations.giveups.models import ClientNotice
from operations.giveups.resending import send_on
from operations.giveups.resources import GiveUps
from operations.journal.booking import cancel_claims
from operations.journal.models import Part
from tests.operations.giveups.support import TEN, bought, give, give_email, link, state
from tests.support.chamber import pdf_text, pdf_upload, refused, send_mail


@pytest.fixture
def refusal(chamber):
    link()
    give_email(chamber, "M002", "ana@destino.example")
    give_up = give(chamber, bought(chamber))
    endings.refuse(OPERATOR, give_up, "Sin <b>cupo</b>")
    return give_up


def told(topic):
    return list(ClientNotice.objects.filter(topic=topic).values_list("member__code", "client__name", "state"))


def test_the_origin_tells_the_third_party_of_the_execution(chamber):
    link(auto_accept=True)
    give_email(chamber, "M001", "ana@origen.example")
    give_up = give(chamber, bought(chamber))
    (email,) = send_mail()
    assert email.to == ["ana@origen.example"]
    assert give_up.number in email.body


def test_a_refusal_has_a_reason_and_reaches_the_origin_and_the_third_party(chamber, refusal):
    assert "ana@destino.example" in [address for email in send_mail() for address in email.to]
    letter = Notice.objects.get(kind="give_up_refused")
    assert letter.member == "M001"
    assert "Sin <b>cupo</b>" in pdf_text(letter.pdf)
    assert told("not_taken") == [("M002", "Ana Gómez", "sent")]
    with refused("reason_required", "1.4.2.9"):
        endings.refuse(OPERATOR, give(chamber, refusal.trade), " ")


def test_the_origin_keeps_the_position_and_may_still_close_it(chamber, refusal):
    origin = chamber.person("M001", "send_give_up").actor
    with refused("role_required", "1.4.2.9"):
        decisions.keep(chamber.person("M002").actor, refusal)
    decisions.keep(origin, refusal)
    assert refusal.decision == "kept"

    def close(*trades):
        decisions.close_position(origin, refusal, "BOLSA", chamber.day, [trade.reference for trade in trades])

    six, elsewhere, four = (
        chamber.trade(quantity, buyer="M005", seller="M001", seller_account=account)
        for quantity, account in ((6, "T0101"), (4, "T0201"), (4, "T0101"))
    )
    with refused("not_closed", "1.4.2.9"):
        close(six, six, elsewhere)
    close(six, four)
    assert (refusal.decision, told("closed_out")) == ("closed_out", [("M001", "Ana Gómez", "to_deliver")])
    with refused("wrong_state"):
        decisions.keep(origin, refusal)


def test_the_third_party_is_told_when_its_request_is_withdrawn_or_cancelled(chamber):
    link()
    withdrawn, cancelled = (give(chamber, bought(chamber)) for _ in range(2))
    endings.withdraw(OPERATOR, withdrawn)
    cancel_claims(OPERATOR, Part.objects.filter(trade=cancelled.trade))
    assert told("called_off") == [("M001", "Ana Gómez", "to_deliver")] * 2


def test_a_closing_trades_quantity_is_used_once(chamber, refusal):
    second, third = (give(chamber, bought(chamber, quantity)) for quantity in (4, 3))
    for give_up in (second, third):
        endings.refuse(OPERATOR, give_up, "Sin cupo")
    sale = chamber.trade(16, buyer="M005", seller="M001", seller_account="T0101")

    def close(give_up, *trades):
        decisions.close_position(OPERATOR, give_up, "BOLSA", chamber.day, [trade.reference for trade in trades])

    close(refusal, sale)
    close(second, sale)
    related = chamber.person("M001").api.get(f"/api/v1/give-ups/{third.pk}/").json()["related"]
    assert [(row["trade_id"], Decimal(row["quantity"])) for row in related["closings"]] == [(sale.reference, 2)]
    assert "closings" not in chamber.person("M002").api.get(f"/api/v1/give-ups/{third.pk}/").json()["related"]
    with refused("not_closed", "1.4.2.9") as caught:
        close(third, sale)
    assert re.findall(r"\d+", caught.value.message)[:2] == ["2", "3"]
    close(third, sale, chamber.trade(1, buyer="M005", seller="M001", seller_account="T0101"))
    assert [closing.quantity for closing in third.closings.order_by("pk")] == [2, 1]


def test_the_origin_sends_it_to_another_member_and_the_first_does_not_learn_which(chamber, refusal):
    origin, other = chamber.person("M001").actor, link("M001", "M003", auto_accept=True)
    with refused("same_destination", "1.4.2.9"):
        send_on(origin, refusal, refusal.link, "Instrucción")
    with refused("instruction_required", "1.4.2.9"):
        send_on(origin, refusal, other, "")

    assert send_on(origin, refusal, other, "Llamada de Ana").state == "executed"
    refusal.refresh_from_db()
    assert (refusal.decision, chamber.positions("M003")) == ("sent_on", {"T0101": TEN})
    seen = [event.action for event in GiveUps().history(chamber.person("M002").seat, refusal)]
    assert seen == ["giveup.refuse", "giveup.opened"]


def test_a_request_cancelled_at_the_close_is_notified_and_can_be_sent_again(chamber):
    link()
    lapsed = give(chamber, bought(chamber))
    with refused("wrong_state"):
        decisions.keep(OPERATOR, lapsed)
    chamber.next_day()
    assert set(Notice.objects.filter(kind="give_up_cancelled").values_list("member", flat=True)) == {"M001", "M002"}
    assert told("not_taken") == [("M002", "Ana Gómez", "to_deliver")]

    give(chamber, lapsed.trade)
    assert (state(lapsed), lapsed.decision) == ("lapsed", "sent_on")


def test_the_origin_tells_a_third_party_that_it_refuses_its_order(chamber):
    person = chamber.person("M001", "send_give_up")
    terms = (person.actor, person.member, "derivatives")
    with refused("no_third_party"):
        clients.refuse_order(*terms, "P0101", "10 TRM a M002", "Sin convenio")
    notice = clients.refuse_order(*terms, "T0201", "10 TRM a M002", "Sin convenio")
    assert told("order_refused") == [("M001", "Beto S.A.S.", "to_deliver")]

    with refused("role_required"):
        clients.record_delivery(chamber.person("M001", "read").actor, notice, "En mano")
    clients.record_delivery(person.actor, notice, "En mano")
    assert notice.state == "done"


@pytest.mark.parametrize(("settler", "other"), [("M001", "M002"), ("M002", "M001")])
def test_either_member_settles_a_disowned_give_up_after_notice_to_all(chamber, settler, other):
    link(auto_accept=True)
    give_up = give(chamber, bought(chamber))
    actor, counterpart = chamber.person(settler).actor, chamber.person(other).actor
    with refused("role_required", "1.4.2.9"):
        disowning.record_disowned(chamber.person("M003").actor, give_up, "No lo ordenó")
    disowning.record_disowned(counterpart, give_up, "No lo ordenó", pdf_upload())
    with refused("wrong_state"):
        disowning.record_settled(actor, give_up, "Liquidada")

    disowning.announce_settlement(actor, give_up, "Mañana, a mercado")
    assert Notice.objects.get(kind="give_up_settlement").member == other
    assert ClientNotice.objects.get(topic="settlement").notice.content["paragraphs"][0].startswith("Usted negó")
    with refused("notice_not_delivered", "1.4.2.9"):
        disowning.record_settled(actor, give_up, "Liquidada")
    clients.record_delivery(actor, ClientNotice.objects.get(topic="settlement"), "En mano")
    with refused("not_the_settler", "1.4.2.9"):
        disowning.record_settled(counterpart, give_up, "Liquidada")
    disowning.record_settled(actor, give_up, "Liquidada")
    assert (give_up.state, give_up.settler.code) == ("settled", settler)
