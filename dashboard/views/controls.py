"""Widgets that are settings of the project, and table columns that several pages share."""

from typing import Any

import pandas as pd
import streamlit as st

from dashboard.engine import Analysis
from dashboard.views.common import refusals


def save(analysis: Analysis, **changes: Any) -> None:
    with refusals():
        analysis.project.update(**changes)


def setting(analysis: Analysis, name: str) -> dict[str, Any]:
    """The keywords that make a widget show this setting as it is saved, and save it when it is changed."""
    key = f"setting {name}"
    st.session_state[key] = getattr(analysis.settings, name)
    return {"key": key, "on_change": lambda: save(analysis, **{name: st.session_state[key]})}


def asked(label: str, *inputs: object) -> bool:
    """Shows a button for long work, until it has been pressed with these inputs."""
    key = f"asked {label}"
    if st.session_state.get(key) != inputs:
        st.button(label, type="primary", on_click=st.session_state.__setitem__, args=(key, inputs))
    return st.session_state.get(key) == inputs


def in_percent(shares: pd.Series) -> pd.Series:
    """For a column that shows one decimal. As in `wording.percent`, only certainty reads as 100."""
    return (100 * shares).where((shares < 0.999) | (shares == 1), 99.9)


def percent_column(label: str, **options: Any) -> Any:
    return st.column_config.NumberColumn(label, format="%.1f%%", **options)


def percent_bar(label: str, colour: str, **options: Any) -> Any:
    return st.column_config.ProgressColumn(label, format="%.1f%%", min_value=0, max_value=100, color=colour, **options)
