import pytest

from tests.support.position_transfers import Dossiers


@pytest.fixture
def z(chamber):
    return Dossiers(chamber)
