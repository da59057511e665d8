"""Data sets on disk: a folder with observations.csv, truth.csv and perhaps sources.csv."""

import pandas as pd


def folders_in(root, names=None):
    found = [path.parent for path in sorted(root.glob("*/observations.csv"))]
    if not found:
        raise SystemExit(f"{root} holds no folder with an observations.csv.")
    return [folder for folder in found if not names or folder.name in names]


def load(folder):
    """Observations, truth as a dict, and features or None. Identifiers and values stay text."""
    observations, truth = (
        pd.read_csv(folder / name, dtype=str, keep_default_na=False) for name in ("observations.csv", "truth.csv")
    )
    sources = folder / "sources.csv"
    features = pd.read_csv(sources, dtype={"source": str}) if sources.exists() else None
    return observations, dict(zip(truth["object"], truth["value"], strict=True)), features
