"""Who is behind with the chamber. Each feature that can tell lists `UNMET_OBLIGATIONS` in its `routine.py`."""

from core.features import collect


def unmet_obligations() -> dict[int, str]:
    """The reason, by member id."""
    reasons: dict[int, list[str]] = {}
    for find in collect("routine", "UNMET_OBLIGATIONS"):
        for member, reason in find().items():
            reasons.setdefault(member, []).append(str(reason))
    return {member: "; ".join(each) for member, each in reasons.items()}
