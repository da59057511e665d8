"""Small tables of claims, and ways to read a result, for the core's tests."""

from hypothesis import strategies as st

TITLES = ("source", "object", "value", "attribute")


def table(rows):
    """Observations from (source, object, value) or (source, object, value, attribute) rows."""
    return {title: list(column) for title, column in zip(TITLES, zip(*rows, strict=True), strict=False)}


def rows_of(observations):
    return list(zip(*(list(observations[title]) for title in ("source", "object", "value")), strict=True))


def answers(result, column="value"):
    return dict(zip(result.keys, result.objects[column].tolist(), strict=True))


def accuracies(result):
    return dict(zip(result.sources["source"].tolist(), result.sources["accuracy"].tolist(), strict=True))


VALUES = st.sampled_from(["a", "b", "a b", "1", "2", "2.0", "7"])
small_claims = st.lists(st.tuples(st.sampled_from("stuvw"), st.integers(0, 12), VALUES), min_size=1, max_size=50)
small_truths = st.dictionaries(st.integers(0, 12), VALUES | st.just("unheard of"), max_size=8)
