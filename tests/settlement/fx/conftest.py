import pytest

from settlement.fx.delays import declare_delays
from tests.settlement.fx.desk import Desk


@pytest.fixture
def desk(chamber):
    return Desk(chamber)


@pytest.fixture
def published(desk):
    desk.usual_trades()
    desk.publish()
    return desk


@pytest.fixture
def one_late(published):
    """M003 has not paid its COP 2,005,000."""
    published.pay_all_owed("M001", "M002")
    declare_delays(published.actor, published.day)
    return published
