from pathlib import Path

import pytest
from hypothesis import settings

from tests.benchmarks.datasets import load

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of public data beside the checkout. Tests that need it skip where it is absent."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "datasets").is_dir():
        pytest.skip("the public data sets are not beside the checkout")
    return folder


@pytest.fixture(scope="session")
def public_set(shared):
    """Loads a public data set by name, as (observations, truth, features)."""
    return lambda name: load(shared / "datasets" / name)
