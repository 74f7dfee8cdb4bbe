from datetime import date
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from settlement.default.plans import months_before
from settlement.default.shares import pro_rata, up_to_caps

QUANTITIES = st.integers(1, 50) | st.integers(1, 10**11)
WEIGHTS = st.dictionaries(
    st.text("MN012", min_size=1, max_size=4), st.integers(1, 9) | st.integers(1, 10**18), max_size=8
)


@given(QUANTITIES, WEIGHTS.filter(bool))
def test_shares_sum_to_the_position_and_each_is_within_one_of_its_exact_part(quantity, weights):
    shares = pro_rata(quantity, weights)
    assert sum(shares.values()) == quantity
    for code, share in shares.items():
        assert abs(share - Fraction(quantity * weights[code], sum(weights.values()))) < 1
    assert shares == pro_rata(quantity, dict(reversed(weights.items())))


@given(QUANTITIES, WEIGHTS)
def test_capped_shares_place_all_that_fits_and_never_pass_a_cap(quantity, caps):
    shares = up_to_caps(quantity, caps)
    assert sum(shares.values()) == min(quantity, sum(caps.values()))
    assert all(0 <= shares[code] <= cap for code, cap in caps.items())


def test_the_largest_remainder_wins_and_a_tie_goes_by_member_code():
    assert pro_rata(10, {"M003": 1, "M002": 1, "M001": 1}) == {"M001": 4, "M002": 3, "M003": 3}
    assert pro_rata(4, {"M001": 6, "M002": 4}) == {"M001": 2, "M002": 2}


def test_six_months_before_the_end_of_a_long_month():
    assert months_before(date(2025, 8, 31), 6) == date(2025, 2, 28)
    assert months_before(date(2025, 6, 27), 6) == date(2024, 12, 27)
