from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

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

    def load(name):
        folder = shared / "datasets" / name
        observations = pd.read_csv(folder / "observations.csv", dtype=str, keep_default_na=False)
        truth = pd.read_csv(folder / "truth.csv", dtype=str, keep_default_na=False)
        sources = folder / "sources.csv"
        features = pd.read_csv(sources, dtype={"source": str}) if sources.exists() else None
        return observations, dict(truth.to_numpy().tolist()), features

    return load
