"""What do I know about the sources?"""

import streamlit as st

from dashboard import feature_review, findings
from dashboard.figures.features import levels_figure
from dashboard.views import feature_inputs
from dashboard.views.common import figure, lead, link, need_analysis, note, working
from dashboard.views.controls import save
from fusion_core.feature_table import KINDS

TABS = ("In use", "Upload a table", "Tag by hand", "Derive from the claims")

analysis = need_analysis()
result = analysis.result
features = analysis.memo("features", lambda: feature_review.features_of(analysis.features, result))


def save_kinds(key: str) -> None:
    kinds = feature_review.kinds_after(features, st.session_state[key]["edited_rows"])
    save(analysis, feature_kinds={**analysis.project.settings.feature_kinds, **kinds})
    st.session_state["feature shown"] = next(reversed(kinds), None)
    st.session_state["kind edits"] = st.session_state.get("kind edits", 0) + 1


def kinds_editor() -> None:
    key = f"kinds {st.session_state.get('kind edits', 0)} {list(features)}"  # A new editor forgets saved edits.
    st.data_editor(
        feature_review.overview(features),
        column_config={
            "Use": st.column_config.CheckboxColumn(width=60),
            "Kind": st.column_config.SelectboxColumn(options=KINDS[:-1], required=True, width=85),
            "Values": st.column_config.TextColumn(width=115),
        },
        column_order=["Use", "Feature", "Kind", "Values"],
        disabled=["Feature", "Values"],
        hide_index=True,
        key=key,
        on_change=save_kinds,
        args=(key,),
        alt="The features, each with its kind and whether it is used",
    )
    st.caption(
        "Untick a feature to switch it off; double-click its kind to change it. A *category* is one value a source, "
        "a *list* is several (`Lee; Ng`), and a *number* counts by its rank, so its scale does not matter."
    )
    link("lasso", "See which features explain accuracy")


def effect() -> None:
    name = st.selectbox("The effect of", list(features), key="feature shown") or next(iter(features))
    feature = features[name]
    sentence = st.container()
    levels = analysis.memo(("levels", name), lambda: feature_review.accuracy_by_level(feature, result))
    figure(levels_figure(levels), alt="The accuracy of sources by their value of this feature")
    with sentence:
        found = working(
            "Fitting with and without it",
            lambda _: analysis.memo(
                ("effect", name), lambda: feature_review.effect_of(feature, result, analysis.hidden)
            ),
        )
        note(findings.effect_sentence(feature, found))


lead(findings.features_overview(features))
st.caption(
    "A *feature* is a fact about a source, such as its channel or its traffic. "
    "Features tell which sources to trust while their own records are short."
)
with st.container():
    for notice in analysis.memo("feature notices", lambda: feature_review.notices_of(analysis.features, result)):
        note(notice, "warning")

st.session_state.setdefault("features tab", TABS[0] if features else TABS[1])
in_use, upload, by_hand, derive = st.tabs(TABS, key="features tab", on_change="rerun")
if in_use.open:
    with in_use:
        if features:
            left, right = st.columns(2, gap="medium")
            with left:
                kinds_editor()
            with right:
                effect()
        else:
            note("No features yet. The other tabs are three ways to add them, and they can be combined.")
for tab, show in ((upload, feature_inputs.upload), (by_hand, feature_inputs.by_hand), (derive, feature_inputs.derive)):
    if tab.open:
        with tab:
            show(analysis)
