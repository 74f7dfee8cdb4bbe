"""Random days through the real services, against an independent model.

For a long run: CRCC_SIMULATION_DAYS=120 CRCC_SIMULATION_SEED=7 pytest tests/simulation
"""

import os

from tests.simulation.driver import Simulation
from tests.support.chamber import run

DAYS = int(os.environ.get("CRCC_SIMULATION_DAYS", "6"))
SEED = int(os.environ.get("CRCC_SIMULATION_SEED", "1"))
STEPS = ["trade", "D", "T", "G", "Z", "Z to heirs", "X", "repeat", "dropped", "lapsed", "settled", "expired"]
REFUSALS = [
    "conflicting_duplicate",
    "no_route",
    "quantity_not_available",
    "reason_required",
    "reference_reused",
    "window_closed",
    "wrong_state",
]


def test_random_days_keep_the_books_equal_to_an_independent_model(chamber):
    simulation = Simulation(chamber, SEED)
    for _day in range(DAYS):
        simulation.live_a_day()
    run("verify")
    assert [kind for kind in STEPS + REFUSALS if not simulation.seen[kind]] == [], simulation.seen
