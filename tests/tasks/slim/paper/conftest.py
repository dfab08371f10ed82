import pytest

from support.small_day import small_day
from support.solving import load


@pytest.fixture(scope="session")
def small(tmp_path_factory):
    """The small day's database and network."""
    return load(small_day(tmp_path_factory.mktemp("small")))
