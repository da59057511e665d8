"""How sure the result is, and why one value won."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import pandas as pd
import plotly.graph_objects as go

from dashboard.figures.theme import ACCENT, NEUTRAL, WARNING, add_key, base_figure, plain, swatch
from dashboard.wording import percent

_BAND_COLOURS = (WARNING, "#eba08f", "#c3aeee", ACCENT, NEUTRAL)  # The middle two are tints of their neighbours.
_NAME_LENGTH = 30  # Leaves half of a narrow figure to its bars.


def confidence_figure(bands: Mapping[str, int]) -> go.Figure:
    total = sum(bands.values())
    figure = base_figure(
        height=50,
        barmode="stack",
        margin={"l": 0, "r": 0, "t": 28, "b": 0},
        xaxis={"visible": False, "range": [0, total], "fixedrange": True},
        yaxis={"visible": False, "fixedrange": True},
        showlegend=False,
    )
    key = []
    for (band, count), colour in zip(bands.items(), _BAND_COLOURS, strict=True):
        if count:
            hover = f"{band}: {percent(count / total)} of the values"
            figure.add_bar(x=[count], orientation="h", marker_color=colour, hovertext=hover, hoverinfo="text")
            key.append(f"{swatch(colour)} {band}: <b>{count:,}</b>")
    add_key(figure, "      ".join(["Confidence", *key]))
    return figure


def balance_figure(balance: pd.Series, values: Sequence[str]) -> go.Figure:
    """Bars to the right speak for the first of `values` and bars to the left for the second. The last is their sum."""
    amounts = [*balance, balance.sum()]
    names = [*(plain(name, _NAME_LENGTH) for name in balance.index), "<b>Total</b>"]
    low, high = min(0, *amounts), max(0, *amounts)
    decimals = 2 if high - low >= 0.5 else 3
    room = 0.3 * (high - low) or 1  # For the numbers at the ends of the bars.
    figure = base_figure(
        height=34 + 24 * len(amounts),
        margin={"l": 8, "r": 0, "t": 24, "b": 0},
        xaxis={"visible": False, "range": [low - room * (low < 0) - room / 10, high + room], "fixedrange": True},
        yaxis={"tickvals": list(range(len(names))), "ticktext": names, "autorange": "reversed", "showgrid": False},
    )
    figure.add_bar(
        x=amounts,
        orientation="h",
        marker={"color": [*(ACCENT if amount >= 0 else WARNING for amount in balance), NEUTRAL], "cornerradius": 2},
        text=[f"{amount:+.{decimals}f}" for amount in amounts],
        textposition="outside",
        cliponaxis=False,
        hovertext=[*map(plain, balance.index), "Total"],
        hoverinfo="text",
    )
    figure.add_shape(type="line", x0=0, x1=0, yref="paper", y0=0, y1=1, line={"color": NEUTRAL, "width": 1})
    sides = zip(values, (ACCENT, WARNING), strict=False)
    key = [f"{swatch(colour)} for {plain(value, _NAME_LENGTH - 6)}" for value, colour in sides]
    add_key(figure, "     ".join(reversed(key)), x=1, xanchor="right")
    return figure
