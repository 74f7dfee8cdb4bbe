import pytest

pytest.register_assert_rewrite("tests.simulation.books", "tests.simulation.driver", "tests.simulation.model")
