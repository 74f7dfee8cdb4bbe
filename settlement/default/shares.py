"""Sharing out whole contracts. Assumed: by largest remainder, and ties by member code."""

from collections.abc import Mapping


def pro_rata(quantity: int, weights: Mapping[str, int]) -> dict[str, int]:
    """By member code. Every weight is above zero."""
    total = sum(weights.values())
    shares = {code: quantity * weight // total for code, weight in weights.items()}
    by_remainder = sorted(weights, key=lambda code: (-(quantity * weights[code] % total), code))
    for code in by_remainder[: quantity - sum(shares.values())]:
        shares[code] += 1
    return shares


def up_to_caps(quantity: int, caps: Mapping[str, int]) -> dict[str, int]:
    """In proportion to the caps, and so never beyond one: an exact share is at most its cap, which is whole."""
    return pro_rata(min(quantity, sum(caps.values())), caps)
