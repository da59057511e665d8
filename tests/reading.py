"""Files for tests of the reader."""

import csv
import io
from pathlib import Path

from dashboard.reading import File, ReadOptions, read_dataset

SAMPLES = Path(__file__).with_name("samples")


def sample(path):
    return File(Path(path).name, (SAMPLES / path).read_bytes())


def file_of(content, name="claims.csv"):
    """From a File, bytes, text, or a list of rows."""
    if isinstance(content, list):
        text = io.StringIO()
        csv.writer(text).writerows(content)
        content = text.getvalue()
    if isinstance(content, File):
        return content
    return File(name, content.encode() if isinstance(content, str) else content)


def read(*observations, truth=None, features=None, objects=None, **options):
    others = {"truth": truth, "features": features, "objects": objects}
    files = {role: file_of(given, f"{role}.csv") for role, given in others.items() if given is not None}
    return read_dataset(list(map(file_of, observations)), **files, options=ReadOptions(**options))


def claims(dataset):
    return sorted(dataset.observations.itertuples(index=False, name=None))


def says(dataset, text):
    return any(text in notice for notice in dataset.notices)


CLEAN_TEXT = sample("clean.csv").data.decode()
HEADER, *CLEAN_ROWS = csv.reader(CLEAN_TEXT.splitlines())
CLEAN = sorted(map(tuple, CLEAN_ROWS))
