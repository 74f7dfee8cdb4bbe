from decimal import Decimal

from accounts.approvals.models import Approval
from core.actors import OPERATOR
from core.staff.pages import admin_url
from settlement.default.services import save_equity
from settlement.guarantees.models import Guarantee
from tests.support.browser import act, fill, sign_in


def test_from_a_statement_and_a_shortfall_to_a_close_out(page, chamber):
    def follow(href):
        page.locator(f"main a[href*='{href}']").first.click()

    chamber.list_instrument("TRM", guarantee_percent=Decimal("6.3"))
    for seller, quantity in (("M001", 6), ("M004", 4)):
        trade = chamber.trade(quantity, buyer="M003", seller=seller, buyer_account="P0101", seller_account="P0101")
    save_equity(OPERATOR, {"member": "M001", "date": chamber.day, "amount": Decimal(100)})
    chamber.next_day(TRM="3990")
    member, risk, second = chamber.person("M003", "read"), chamber.staff("risk"), chamber.staff("risk")

    sign_in(page, member)
    page.get_by_role("row", name="5.000.000,00").get_by_role("link").click()
    assert "paga COP 5.000.000,00" in page.inner_text("main")
    page.get_by_role("link", name="5.000.000,00").click()
    page.get_by_role("link", name=trade.reference).click()
    assert page.url.endswith(f"/trades/{trade.pk}/")

    # 10 × 3,990 × 50,000 × 6.3 % = 125,685,000
    sign_in(page, risk, "/admin/risk/")
    follow(admin_url(Guarantee.objects.get(account__member__code="M003")))
    act(page, "deposit", amount="25685000", reason="CUD")
    act(page, "withdraw", amount="1", reason="Solicitado")
    assert "125.685.000,00" in page.inner_text("#do-withdraw")
    sign_in(page, member)
    follow("/guarantees/?state=short")
    assert "100.000.000,00" in page.inner_text("main table")

    sign_in(page, risk, "/admin/settlement/memberdefault/add/")
    fill(page.locator("main"), member=chamber.member("M003").pk, reason="No pagó")
    with page.expect_navigation():
        page.click("main form.card button")
    default = page.url
    assert page.locator("main b.as-choice").all_inner_texts() == ["Compra 6", "Compra 10"]
    act(page, "execute", method="equity")
    sign_in(page, second, default)
    follow(admin_url(Approval.objects.get()))
    act(page, "approve")
    assert (chamber.positions("M003"), chamber.positions("M001")) == ({}, {"P0101": (4, 0, 4)})

    sign_in(page, chamber.person("M001", "read"))
    follow("/close-outs/")
    assert "3.990,00" in page.inner_text("main table")
