"""Whom can I trust?"""

import streamlit as st

from dashboard import trust
from dashboard.figures.theme import ACCENT
from dashboard.views import one_source, redundancy
from dashboard.views.common import lead, need_analysis, note, table
from dashboard.views.controls import fitted, in_percent, percent_bar, percent_column

analysis = need_analysis()
result = analysis.result
ranked = analysis.memo("ranked sources", lambda: trust.most_accurate_first(result))

lead(trust.overview(ranked))
st.caption(trust.basis(result))
with st.container():
    if warning := trust.at_odds(ranked, result):
        note(warning, "warning")
    one_source.adjustments(analysis)

ranking, copying, dropping, listed = st.tabs(
    ["Ranking", "Who copies whom", "Which could be dropped", "Table"], key="sources tab", on_change="rerun"
)
if ranking.open:
    with ranking:
        one_source.ranking_and_detail(analysis, ranked)
if copying.open:
    with copying:
        redundancy.copiers(analysis, ranked)
if dropping.open:
    with dropping:
        redundancy.savings(analysis)
if listed.open:
    with listed:
        columns = {
            "source": "Source",
            "accuracy": percent_bar("Accuracy", ACCENT),
            "low": percent_column("Low"),
            "high": percent_column("High"),
            "observations": st.column_config.NumberColumn("Observations", format="localized"),
            "labelled": "Labelled",
            "labelled_right": "Right on labels",
        }
        if result.decision.features:
            columns["from_features"] = percent_column("From features")
        shares = {name: in_percent(ranked[name]) for name in ("accuracy", "low", "high", "from_features")}
        table(ranked.assign(**shares)[list(columns)], key="sources", column_config=columns, **fitted(ranked, 18))
