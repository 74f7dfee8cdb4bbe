import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from operations.position_transfers.sharing import apportion, spread


@pytest.mark.parametrize(
    ("quantity", "weights", "shares"),
    [(11, [2, 1], [7, 4]), (7, [1, 1], [4, 3]), (10, [1, 1, 1], [4, 3, 3]), (1, [40, 60], [0, 1]), (0, [1, 1], [0, 0])],
)
def test_whole_quantities_go_by_largest_remainder(quantity, weights, shares):
    assert apportion(quantity, weights) == shares


@settings(max_examples=60, deadline=None)
@given(st.lists(st.integers(1, 500), min_size=1, max_size=12), st.lists(st.integers(1, 100), min_size=1, max_size=5))
def test_every_trade_is_shared_whole_and_every_heir_is_within_one_of_the_exact_share(trades, weights):
    rows = list(spread(trades, apportion(sum(trades), weights)))
    assert [sum(row) for row in rows] == trades
    assert min(min(row) for row in rows) >= 0
    for weight, received in zip(weights, zip(*rows, strict=True), strict=True):
        assert abs(sum(received) * sum(weights) - sum(trades) * weight) < sum(weights)
