"""Omnibus accounts with their parties, a gross MILA account, a joint investor number and an ended agreement."""

from accounts.registry import agreements
from accounts.registry.grouping import PartyKind, PartyTerms, group_party
from accounts.registry.investors import set_investor_number
from accounts.registry.opening import AccountTerms, open_account_directly
from operations.account_closing.services import close_holding
from portal.demo.scenes.admission import with_check_digit
from portal.demo.stage import Scene, Stage

GROUPED = [
    PartyTerms(PartyKind.IDENTIFIED, "NIT", with_check_digit("999500001"), "Fondo Voluntario Guayacán"),
    PartyTerms(PartyKind.IDENTIFIED, "CE", "9995002", "Ingrid Solberg Nieto"),
    PartyTerms(PartyKind.UNKNOWN_FOREIGN, investor_number="9950003"),
]


def group_parties(stage: Stage) -> None:
    terms = AccountTerms("derivatives", "O0101", "omnibus", investor_number="9950001")
    omnibus = open_account_directly(stage.staff(), stage.member("M001"), terms)
    fund, person, unknown = (group_party(stage.person("M001", "admin"), omnibus, each).code for each in GROUPED)
    buying = {"buyer_account": "O0101", "seller_account": "P0101"}
    selling = {"buyer_account": "P0101", "seller_account": "O0101"}
    stage.send(
        [
            stage.ticket("TRM-CERCANO", "M001", "M003", 30, buyer_party=fund, **buying),
            stage.ticket("TRM-CERCANO", "M002", "M001", 12, seller_party=person, **selling),
            stage.ticket("COLCAP", "M001", "M002", 8, buyer_party=unknown, **buying),
        ]
    )


def open_equities_accounts(stage: Stage) -> None:
    member = stage.member("M001")
    holder = ("FOREIGN", "PE99950004", "Depósito Ficticio de Valores del Pacífico")
    open_account_directly(stage.staff(), member, AccountTerms("equities", "M0101", "third_party", "gross", "", *holder))
    common = {"settlement_date": stage.in_business_days(2)}
    stage.send(
        [
            stage.ticket("CAFETAL", "M001", "M002", 5000, buyer_account="M0101", seller_account="P1301", **common),
            stage.ticket("CAFETAL", "M003", "M001", 1800, buyer_account="P1301", seller_account="M0101", **common),
        ]
    )
    joint = member.accounts.get(segment="equities", code="T0401")
    set_investor_number(stage.person("M001", "admin"), joint, "9950005", True)


def part_with_a_client(stage: Stage) -> None:
    admin, member = stage.person("M001", "admin"), stage.member("M001")
    client = agreements.register_client(admin, member, "CC", "9995000006", "Rodrigo Amaya Téllez")
    terms = AccountTerms("derivatives", "T0851", "third_party", "net", "", "CC", "9995000006", client.name)
    close_holding(admin, open_account_directly(stage.staff(), member, terms), "El cliente desistió de operar.")
    agreements.end_agreement(admin, client, "Terminación de común acuerdo.")


SCENES = [
    Scene(group_parties, days_ago=(4,)),
    Scene(part_with_a_client, days_ago=(4,)),
    Scene(open_equities_accounts, days_ago=(0,)),
]
