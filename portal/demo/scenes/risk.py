"""Guarantees, fees, and a default that is waiting to be closed out."""

from decimal import Decimal

from accounts.registry.models import Account
from core.calendar.days import DAY, previous_month
from portal.demo.stage import Scene, Stage
from settlement.default import services as defaults
from settlement.fees.billing import bill_due_months
from settlement.fees.tariffs import save_tariff
from settlement.guarantees import services as guarantees
from settlement.guarantees.jobs import revalue_open_segments
from settlement.guarantees.models import Guarantee

BILLION = 10**9
EQUITIES = {"M001": 9_400, "M002": 6_150, "M003": 1_870, "M006": 2_630, "M008": 41}
TARIFFS = [
    ("clearing", "derivatives", "0", "450"),
    ("clearing", "fixed_income", "0", "1200"),
    ("late_give_up", "derivatives", "35000", "150"),
    ("position_transfer", "derivatives", "480000", "0"),
    ("position_transfer", "fixed_income", "480000", "0"),
]


def publish_figures(stage: Stage) -> None:
    staff, risk = stage.staff(), stage.staff("riesgos")
    for concept, segment, fixed, per_unit in TARIFFS:
        figures = {"fixed": Decimal(fixed), "per_unit": Decimal(per_unit)}
        save_tariff(staff, {"concept": concept, "segment": segment, "valid_from": stage.day, **figures})
    raised = {"concept": "clearing", "segment": "derivatives", "per_unit": Decimal(480)}
    save_tariff(staff, raised | {"valid_from": stage.days[-1].replace(day=1)})
    published = previous_month(stage.days[-1]) - DAY
    for code, billions in EQUITIES.items():
        defaults.save_equity(risk, {"member": code, "date": published, "amount": Decimal(billions * BILLION)})


def post_guarantees(stage: Stage) -> None:
    """Tucán falls short on its largest account, and the other firms cover only their large ones."""
    risk = stage.staff("riesgos")
    short = Guarantee.objects.filter(state="short").select_related("account__member").order_by("-required", "pk")
    own = list(short.filter(account__member__code="M001"))
    others = short.exclude(account__member__code__in=["M001", "M008"])[:25]
    for guarantee in [*own, *others]:
        cover = Decimal("0.8") if guarantee in own[:1] else Decimal("1.6")
        amount = round(guarantee.required * cover, -6) + 10**6
        guarantees.deposit(risk, guarantee.account, "COP", amount, "Traslado recibido por el CUD.")


def raise_an_fx_limit(stage: Stage) -> None:
    risk, account = stage.staff("riesgos"), Account.objects.get(member__code="M001", segment="fx")
    guarantees.deposit(risk, account, "USD", Decimal(5_000_000), "Para ampliar el límite en dólares.", "FW-48213")
    guarantees.withdraw(risk, account, "USD", Decimal(1_000_000), "Retiro solicitado por el miembro.", "FW-48377")


def overreach(stage: Stage) -> None:
    own = {"buyer_account": "P0101", "seller_account": "P0101"}
    sellers = {"M001": 170, "M002": 110, "M003": 60, "M004": 260}
    stage.send([stage.ticket("TRM-CERCANO", "M008", seller, size, **own) for seller, size in sellers.items()])


def declare_the_default(stage: Stage) -> None:
    reason = "No pagó la liquidación diaria ni constituyó las garantías exigidas dentro del plazo."
    defaults.declare(stage.staff("riesgos"), stage.member("M008"), reason)


def do_the_workers_jobs(stage: Stage) -> None:
    if stage.day.day <= 12:
        bill_due_months()
    if not stage.days_ago:
        revalue_open_segments()


SCENES = [
    Scene(publish_figures, 0),
    Scene(overreach, 14, (3,)),
    Scene(raise_an_fx_limit, 9, (0,)),
    Scene(post_guarantees, 9, (1,)),
    Scene(declare_the_default, 17, (0,)),
    Scene(do_the_workers_jobs, 17),
]
