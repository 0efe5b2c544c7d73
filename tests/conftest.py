import pytest
from django.utils import translation
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

pytest_plugins = [
    "tests.support.people",
    "tests.support.chromium",
    "tests.support.editions",
    "tests.support.signers",
]


@pytest.fixture(autouse=True)
def english_afterwards():
    """A request leaves its language active."""
    yield
    translation.deactivate()
