import pandas as pd
import pytest

from dashboard.reading import File, ReadOptions, read_dataset
from tests.reading import CLEAN, SAMPLES, claims, read, sample, says

TRUTH = {"007": "café", "205": "bar"}


@pytest.mark.parametrize("name", sorted(path.name for path in (SAMPLES / "same_claims").iterdir()))
def test_every_shape_gives_the_same_claims_and_matches_the_same_truth(name):
    dataset = read(sample(f"same_claims/{name}"), truth=sample("truth.csv"), features=sample("features.csv"))
    assert claims(dataset) == CLEAN
    assert dataset.truth == TRUTH
    assert dataset.features.set_index("source")["years"].dropna().to_dict() == {"ana": 6, "bo": 4.5, "chloé": 2}


@pytest.mark.parametrize(
    ("name", "left_out", "truth", "features"),
    [
        ("mturk.csv", {"rejected": 1}, {}, ["WorkTimeInSeconds", "LifetimeApprovalRate"]),
        ("toloka.tsv", {"expired": 1}, TRUTH, []),
        ("crowdflower.csv", {"tainted": 1}, TRUTH, ["_channel", "_country", "_trust"]),
        ("label_studio.json", {"cancelled": 2, "no answer": 1}, {}, ["lead_time"]),
        ("label_studio.csv", {}, {}, ["lead_time"]),
        ("prodigy.jsonl", {"ignored": 1, "answered again later": 1}, {}, []),
    ],
)
def test_an_export_gives_its_gold_its_worker_details_and_its_task_text(name, left_out, truth, features):
    dataset = read(sample(f"same_claims/{name}"))
    assert dataset.counts()["left_out"] == left_out
    assert dataset.truth == truth
    assert ([] if dataset.features is None else list(dataset.features)[1:]) == features
    assert dataset.suggested_kinds == ({"_trust": "ignored"} if "_trust" in features else {})
    assert dataset.context.loc["0012"].to_dict() == {"text": 'Shop front 2,\nseen from the "corner"'}


def test_a_label_matrix_has_its_rows_as_objects_and_reports_the_one_without_claims():
    dataset = read(sample("other/label_matrix.csv"), truth="y\n1\n0\n0\n1\n")
    assert [claim for claim in claims(dataset) if claim[0] == "rule_link"] == [
        ("rule_link", "1", "1"),
        ("rule_link", "3", "0"),
    ]
    assert dataset.truth == {"1": "1", "3": "0", "4": "1"}
    assert dataset.left_out.iloc[0][["row", "reason", "object"]].tolist() == [3, "no answer", "2"]


def test_several_attributes_a_row_become_a_claim_each():
    dataset = read(sample("other/attributes.csv"))
    assert len(dataset.observations) == 9
    assert ("b.example", "XY 22", "gate", "A1") in claims(dataset)


def test_spellings_are_merged_and_reported_and_near_ones_only_suggested():
    dataset = read(sample("other/spellings.csv"))
    merges = dataset.merges.set_index("written")["value"].to_dict()
    assert merges == {" yes": "Yes", "YES ": "Yes", "1200.0": "1200", "1,200": "1200"}
    assert says(dataset, "Merged 4 spellings")
    assert ("b", "3", "Parris") in claims(dataset)
    assert dataset.near_spellings[["written", "meant"]].to_numpy().tolist() == [["Parris", "Paris"]]
    assert read(sample("other/spellings.csv"), merge_spellings=False).counts()["values"] == 10


def test_markup_is_read_as_typed():
    typed = pd.read_csv(SAMPLES / "other/markup.csv", dtype=str)
    assert claims(read(sample("other/markup.csv"))) == sorted(typed.itertuples(index=False, name=None))


def test_the_public_data_sets_are_read_whole_with_no_options(shared, public_set):
    for folder in sorted(path for path in (shared / "datasets").iterdir() if path.is_dir()):
        observations, truth, features = public_set(folder.name)
        paths = [folder / f"{name}.csv" for name in ("observations", "truth", "sources")]
        first, *others = (File(path.name, path.read_bytes()) if path.exists() else None for path in paths)
        dataset = read_dataset([first], *others, options=ReadOptions())
        merged = observations.replace({"value": dataset.merges.set_index("written")["value"].to_dict()})
        assert dataset.observations.astype("str").equals(merged), folder.name
        assert dataset.truth.keys() == truth.keys()
        assert dataset.left_out.empty
        if features is not None:
            pd.testing.assert_frame_equal(dataset.features, features, check_dtype=False)
