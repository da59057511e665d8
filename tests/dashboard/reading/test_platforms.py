"""Exports with the many columns, numeric ids and several questions that the small samples lack."""

import json

import pandas as pd

from tests.reading import claims, file_of, read, says


def table(rows, separator=",", **shared):
    return pd.DataFrame(rows).assign(**shared).to_csv(index=False, sep=separator)


def mturk(*answers, **shared):
    rows = [{"HITId": "3X", "WorkerId": f"A{place}", **answer} for place, answer in enumerate(answers)]
    return table(rows, AssignmentStatus="Approved", Reward="$0.05", **{"Input.text": "Rain"} | shared)


def test_mturk_questions_are_attributes_and_comments_are_not():
    export = mturk(
        {"Answer.mood": "sad", "Answer.topics": "sky|rain", "Answer.comments": "Nice task"},
        {"Answer.mood": "sad", "Answer.topics": "rain|sky"},
    )
    assert claims(read(export))[:2] == [("A0", "3X", "mood", "sad"), ("A0", "3X", "topics", "rain; sky")]
    assert read(export).counts()["values"] == 2
    assert claims(read(export, values=("Answer.mood",))) == [("A0", "3X", "sad"), ("A1", "3X", "sad")]


def test_mturk_radio_buttons_are_one_answer_in_columns_or_in_json():
    ticks = [{"happy": True, "sad": False}, {"happy": False, "sad": True}]
    in_columns = mturk(*({f"Answer.mood.{name}": on for name, on in tick.items()} for tick in ticks))
    in_json = mturk(*({"Answer.taskAnswers": json.dumps([{"mood": tick}])} for tick in ticks), **{"Input.gold": "Sad"})
    assert claims(read(in_columns)) == claims(read(in_json)) == [("A0", "3X", "happy"), ("A1", "3X", "sad")]
    assert read(in_json).truth == {"3X": "sad"}
    assert list(read(in_json).context) == ["text"]


def test_toloka_without_task_ids_is_keyed_by_its_inputs():
    rows = [
        {
            "INPUT:image": "a.png",
            "OUTPUT:cat": "true",
            "OUTPUT:size": "2",
            "GOLDEN:size": "3",
            "ASSIGNMENT:worker_id": who,
            "ASSIGNMENT:status": status,
        }
        for who, status in (("9f3c", "APPROVED"), ("77ab", "REJECTED"))
    ]
    times = {"ASSIGNMENT:started": "2022-01-01T10:00:00.120", "ASSIGNMENT:submitted": "2022-01-01T10:01:30.120"}
    dataset = read(table(rows, "\t", **times))
    assert claims(dataset) == [("9f3c", "a.png", "cat", "true"), ("9f3c", "a.png", "size", "2")]
    assert dataset.truth == {("a.png", "size"): "3"}
    assert dataset.features.to_numpy().tolist() == [["9f3c", 90]]


def test_crowdflower_tells_answers_from_inputs_and_keeps_personal_details_out():
    rows = [
        {
            "_unit_id": unit,
            "_worker_id": who,
            "_golden": unit == 1,
            "_ip": f"10.0.0.{who}",
            "_city": "Lyon",
            "_country": "FRA",
        }
        | {
            "mood": mood,
            "topics": topics,
            "mood_gold": gold,
            "mood_gold_reason": "Why",
            "id": unit,
            "tweet": f"T{unit}",
        }
        for unit, gold in ((1, "sad"), (2, "calm"))
        for who, mood, topics in ((7, "sad", "a\nb"), (8, "sad", "b\na"), (9, "sad", "c"))
    ]
    dataset = read(table(rows))
    assert dataset.layout.values == ("mood", "topics")
    assert set(dataset.observations["value"]) == {"sad", "a; b", "c"}
    assert dataset.truth == {("1", "mood"): "sad"}
    assert list(dataset.features) == ["source", "_country"]
    assert list(dataset.context) == ["id", "tweet"]


def studio_csv(name, first_id, labels, annotator=1):
    rows = [
        {"annotation_id": place, "annotator": annotator, "id": first_id + place, "lead_time": 2, "mood": label}
        | {"image": f"/data/upload/{first_id}/{first_id:08x}-{place}.png"}
        for place, label in enumerate(labels)
    ]
    return file_of(table(rows), name)


def test_label_studio_files_that_all_call_their_annotator_1_are_a_source_each():
    dataset = read(studio_csv("ana.csv", 1, "xxy"), studio_csv("bo.csv", 1, "xyy"))
    assert [claim for claim in claims(dataset) if claim[1] == "2"] == [("ana", "2", "x"), ("bo", "2", "y")]
    assert says(dataset, "each file was read as one source")
    named = read(studio_csv("a.csv", 1, "xxy", annotator=4), studio_csv("b.csv", 1, "xyy", annotator=5))
    assert set(named.observations["source"]) == {"4", "5"}


def test_label_studio_projects_that_number_tasks_differently_are_matched_by_content():
    dataset = read(studio_csv("ana.csv", 1, "xxy"), studio_csv("bo.csv", 501, "xyy"))
    assert [claim for claim in claims(dataset) if claim[1] == "1.png"] == [("ana", "1.png", "x"), ("bo", "1.png", "y")]


def test_label_studio_gives_the_same_values_from_json_and_csv():
    values = {
        "tags": {"choices": ["b", "a"]},
        "stars": {"rating": 4},
        "names": {"start": 0, "end": 4, "text": "Lyon", "labels": ["CITY"]},
        "kind": {"taxonomy": [["plant", "tree"]]},
    }
    result = [{"from_name": name, "value": value} for name, value in values.items()]
    task = {
        "id": 5,
        "data": {"text": "Lyon", "id": "x"},
        "annotations": [{"completed_by": 3, "ground_truth": True, "result": result}],
    }
    dataset = read(json.dumps([task]))
    expected = {"tags": "a; b", "stars": "4", "names": "0-4 CITY", "kind": "plant > tree"}
    assert claims(dataset) == sorted(("3", "5", *pair) for pair in expected.items())
    assert dataset.truth == {("5", name): value for name, value in expected.items()}
    cells = {name: json.dumps(value if name == "tags" else [value]) for name, value in values.items()}
    flat = table([{"annotation_id": 1, "annotator": 3, "id": 5, "lead_time": 1, "text": "Lyon", **cells}])
    assert claims(read(flat)) == claims(dataset)


def prodigy(*records):
    return "\n".join(json.dumps({"text": "Rain", "_input_hash": -71, "_task_hash": 5} | record) for record in records)


def test_prodigy_yes_or_no_questions_have_their_label_as_the_attribute():
    answers = (("WET", "accept"), ("DRY", "reject"), ("HOT", "ignore"))
    export = prodigy(*({"label": label, "answer": answer, "_session_id": "set-ana"} for label, answer in answers))
    assert claims(read(export)) == [("set-ana", "-71", "DRY", "reject"), ("set-ana", "-71", "WET", "accept")]


def test_prodigy_counts_the_later_answer_by_its_time_and_falls_back_on_the_file_name():
    export = prodigy(
        {"accept": ["b", "a"], "answer": "accept", "_timestamp": 20, "_annotator_id": None},
        {"accept": ["c"], "answer": "accept", "_timestamp": 10, "_annotator_id": None},
    )
    assert claims(read(file_of(export, "ana.jsonl"))) == [("ana", "-71", "a; b")]


def test_prodigy_spans_are_one_value_and_marking_none_is_an_answer():
    spans = {"ana": [{"start": 0, "end": 4, "label": "SKY", "token_start": 0}], "bo": []}
    export = prodigy(*({"spans": found, "answer": "accept", "_annotator_id": who} for who, found in spans.items()))
    assert claims(read(export)) == [("ana", "-71", "0-4 SKY"), ("bo", "-71", "(no spans)")]
