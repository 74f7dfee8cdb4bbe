"""The benchmark's day: 80 % futures and 20 % FX. Of the futures' sides, 30 % name no account and get swept."""

import csv
from datetime import date
from pathlib import Path
from random import Random

DAY = date(2025, 6, 27)
MEMBERS = [f"M{number:03d}" for number in range(1, 101)]
# With the four made at admission, 500 accounts a member.
ACCOUNTS = [f"T{number:04d}" for number in range(496)]
FUTURES = [f"FUT{number}" for number in range(10)]
HEADER = "venue,trade_date,trade_id,instrument,quantity,price,settlement_date,buyer,buyer_account,seller,seller_account"


def write_trades(path: Path, count: int, first: int = 0, *, one_buyer: bool = False) -> Path:
    """With `one_buyer`, the first member buys every trade into its daily account."""
    pick = Random(first)

    def account() -> str:
        return pick.choice(ACCOUNTS) if pick.random() < 0.7 else ""

    with path.open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(HEADER.split(","))
        for number in range(first + 1, first + count + 1):
            buyer, seller = pick.sample(MEMBERS, 2)
            key, price = [DAY, f"{number:08d}"], f"{pick.randint(399_000, 401_000) / 100:.2f}"
            future = [pick.choice(FUTURES), pick.randint(1, 50), price, ""]
            if one_buyer:
                rows.writerow(["BOLSA", *key, *future, MEMBERS[0], "", seller, pick.choice(ACCOUNTS)])
            elif pick.random() < 0.2:
                settles = pick.choice(["2025-06-27", "2025-07-01", "2025-07-02"])
                rows.writerow(
                    ["SND", *key, "USDCOP", 50_000 * pick.randint(1, 20), price, settles, buyer, "", seller, ""]
                )
            else:
                rows.writerow(["BOLSA", *key, *future, buyer, account(), seller, account()])
    return path
