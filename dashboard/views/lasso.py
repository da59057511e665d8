"""What makes a source accurate?"""

import pandas as pd
import streamlit as st

from dashboard import findings
from dashboard.figures.lasso import path_figure
from dashboard.figures.theme import ACCENT
from dashboard.views.common import figure, lead, link, need_analysis, note, table, working
from fusion_core.lasso import RESAMPLES

analysis = need_analysis()
if not analysis.result.decision.features:
    lead("The lasso path needs a feature in which the sources differ, and none is in use.")
    link("features", "Add or switch on features")
    st.stop()

path = working("Following the lasso path", lambda _: analysis.memo("lasso path", analysis.result.lasso_path))
ranking = working("Resampling the sources", lambda _: pd.DataFrame(path.summary()))

lead(findings.lasso_finding(path))
st.caption(
    "The *lasso* charges for every weight. As the charge falls from left to right, the features that best explain "
    f"accuracy take a weight first. {findings.lasso_caveat(path)}"
)
if not path.converged:
    note("The solver stopped at its limit of steps somewhere on the path, so some weights are rough.", "warning")
figure(path_figure(path), alt="The weight of each feature as the penalty falls")

table(
    ranking.assign(survives=100 * ranking["survives"], finding=ranking["survives"].map(findings.strength)),
    column_order=["feature", "term", "enters", "weight", "survives", "finding"],
    column_config={
        "feature": "Feature",
        "term": st.column_config.TextColumn("First to enter", help="For a category or a list, its most telling value."),
        "enters": st.column_config.NumberColumn("Enters at μ", format="%.2f"),
        "weight": st.column_config.NumberColumn(
            "Weight",
            format="%.2f",
            help="The change in the log odds of being right, at the cross-validated penalty. "
            "For a number, it is from the median source to the highest.",
        ),
        "survives": st.column_config.ProgressColumn(
            "Survives resampling", format="%.0f%%", min_value=0, max_value=100, color=ACCENT
        ),
        "finding": "Finding",
    },
    placeholder="never",
    alt="The features in the order in which they enter",
)
st.caption(
    "The *cross-validated penalty* is the one that best predicts sources left out of the fit. "
    f"*Resampling* refits on {RESAMPLES} random halves of the sources, with a penalty that noise seldom passes."
)
