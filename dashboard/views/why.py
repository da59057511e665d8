"""Why this value? The panel beside the Results page's table."""

from html import escape

import streamlit as st

from dashboard.answers import context_line, key_name
from dashboard.engine import Analysis
from dashboard.figures.results import balance_figure
from dashboard.figures.theme import ACCENT
from dashboard.ledger import Ledger, balance, glossary, itemised, ledger_of
from dashboard.views.common import figure, table
from dashboard.views.controls import fitted, in_percent, percent_bar

VIEWS = ("By evidence", "By source", "Every item")


def show(analysis: Analysis, row: int) -> None:
    """`row` is a place in `result.keys`."""
    result = analysis.result
    ledger = ledger_of(result, row)
    title = f"<b>Why this value?</b> {escape(key_name(result.keys[row]))}"
    context = context_line(analysis.dataset.context, result.objects["object"][row])
    lines = (title, context and f"<i>{escape(context)}</i>", escape(ledger.reason))
    st.html(f'<div style="overflow-wrap: anywhere">{"<br>".join(filter(None, lines))}</div>')
    _candidates(ledger)
    if ledger.entries.empty:
        return
    view = st.segmented_control(
        "Add up the score", VIEWS, default=VIEWS[0], required=True, key="why by", label_visibility="collapsed"
    )
    if view == "Every item":
        items = itemised(ledger).rename(columns=str.capitalize)
        amount = st.column_config.NumberColumn(format="%+.3f")
        table(items, key="contributions", placeholder="", column_config={"Amount": amount}, **fitted(items, 9))
        st.caption("The amounts for a value add up to its score.")
        return
    amounts = balance(ledger, by_source=view == "By source")
    figure(balance_figure(amounts, ledger.candidates["value"].tolist()), alt="What speaks for and against the value")
    total = "the gap between the first two scores. A gap of 1 makes a value 2.7 times as likely"
    st.caption(f"The total is {total if ledger.contested else 'the score'}.", help=glossary(ledger) or None)


def _candidates(ledger: Ledger) -> None:
    candidates = ledger.candidates
    shown = candidates.assign(
        probability=in_percent(candidates["probability"]),
    )
    columns = {
        "value": st.column_config.TextColumn("Value", width=130),
        "votes": st.column_config.NumberColumn("Votes", width=55),
        "score": st.column_config.NumberColumn("Score", format="%.2f", width=60),
        "probability": percent_bar("Probability", ACCENT, width=130),
    }
    table(shown[list(columns)], key="candidates", column_config=columns, **fitted(shown, 4))
