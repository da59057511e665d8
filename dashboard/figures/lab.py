"""The paper's figures 4 and 5 and its example 8, from the Lab's experiments."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dashboard.figures.theme import ACCENT, EM, ERM, NEUTRAL, base_figure, faded, method_colour
from dashboard.lab.setting import SLIDERS, Setting
from dashboard.lab.trials import CURVE_METHODS, Point
from dashboard.wording import METHOD_NAMES, between, counted, percent
from fusion_core.optimizer import vote_information

HEIGHT = 430  # The whole figure is then in sight on a projector's 800 lines.
FONT = {"size": 14}
FULL_LEAD = 0.1  # The lead that gets the map's deepest colour.
_DASH = {"majority": "dot", "auto": "dash"}


def curves_figure(points: Mapping[Setting, Point], setting: Setting, vary: str) -> go.Figure:
    """Each method's mean along one slider, in a band from its worst draw to its best."""
    along = sorted((_place(vary, getattr(at, vary)), point) for at, point in points.items())
    x = [place for place, _ in along]
    figure = _frame(vary, yaxis={"title": {"text": "Unlabelled objects right"}, "tickformat": ".0%"})
    for method in CURVE_METHODS:
        colour = method_colour(method)
        low, high = ([extreme(point.scores[method]) for _, point in along] for extreme in (min, max))
        if method != "majority":
            band = {"fill": "toself", "fillcolor": faded(colour, 0.14), "mode": "none", "hoverinfo": "skip"}
            figure.add_scatter(x=x + x[::-1], y=low + high[::-1], legendgroup=method, showlegend=False, **band)
        figure.add_scatter(
            x=x,
            y=[point.mean(method) for _, point in along],
            name=METHOD_NAMES[method] + (" (the default)" if method == "auto" else ""),
            legendgroup=method,
            mode="lines+markers",
            line={"color": colour, "width": 2 if method in _DASH else 4, "dash": _DASH.get(method, "solid")},
            marker={"size": 5 if method in _DASH else 9},
            text=[between(*ends) for ends in zip(low, high, strict=True)],
            hovertemplate="%{y:.1%} (draws: %{text})",
        )
    here = _place(vary, getattr(setting, vary))
    figure.add_shape(
        x0=here - 0.2, x1=here + 0.2, y0=0, y1=1, yref="paper", fillcolor=faded(NEUTRAL, 0.14), line_width=0
    )
    return figure.update_layout(hovermode="x unified")


def map_figure(
    points: Mapping[Setting, Point], setting: Setting, vary: str, project: Mapping[str, float] | None = None
) -> go.Figure:
    """Cells coloured by the real winner, each naming the optimizer's pick."""
    rows, columns = SLIDERS[vary].steps, SLIDERS["labels"].steps
    cells = [[points.get(setting.at(**{vary: row, "labels": column})) for column in columns] for row in rows]
    figure = _frame("labels", yaxis=_axis(vary), xaxis_showgrid=False, yaxis_showgrid=False)
    figure.add_heatmap(
        z=[[cell and _depth(cell) for cell in row] for row in cells],
        hovertext=[[_details(cell) if cell else "" for cell in row] for row in cells],
        hoverinfo="text",
        hoverongaps=False,
        colorscale=[
            (0, faded(ERM, 0.85)),
            (0.49, faded(ERM, 0)),
            (0.5, faded(NEUTRAL, 0.1)),
            (0.51, faded(EM, 0)),
            (1, faded(EM, 0.85)),
        ],
        zmin=-1,
        zmax=1,
        showscale=False,
        xgap=3,
        ygap=3,
    )
    known = [(x, y, cell) for y, row in enumerate(cells) for x, cell in enumerate(row) if cell]
    figure.add_scatter(
        x=[x for x, _, _ in known],
        y=[y for _, y, _ in known],
        text=[_pick(cell) for _, _, cell in known],
        mode="text",
        hoverinfo="skip",
        showlegend=False,
    )
    for name, colour in (
        ("EM wins", faded(EM, 0.7)),
        ("ERM wins", faded(ERM, 0.7)),
        ("Too close", faded(NEUTRAL, 0.2)),
    ):
        figure.add_scatter(
            x=[None], y=[None], name=name, mode="markers", marker={"symbol": "square", "size": 15, "color": colour}
        )
    x, y = _place("labels", setting.labels), _place(vary, getattr(setting, vary))
    figure.add_shape(
        x0=x - 0.5,
        x1=x + 0.5,
        y0=y - 0.5,
        y1=y + 0.5,
        line={"color": NEUTRAL, "width": 3},
        name="The sliders",
        showlegend=True,
    )
    if project and vary in project:
        figure.add_scatter(
            x=[_place("labels", project["labels"])],
            y=[_place(vary, project[vary])],
            name="Your project",
            mode="markers",
            marker={"symbol": "star", "size": 20, "color": ACCENT, "line": {"color": "white", "width": 1.5}},
            hovertemplate=f"Labels: {project['labels']:.3g}%<br>{SLIDERS[vary].title}: {project[vary]:.3g}",
        )
    return figure.update_layout(legend={"itemclick": False, "itemdoubleclick": False})


def units_figure(sources: int, accuracy: float, values: int) -> go.Figure:
    """What a vote of so many sources is worth at every accuracy, under the one unit of a label."""
    accuracies = np.linspace(0, 1, 101).tolist()
    figure = base_figure("Accuracy of each source", "Units an object", height=HEIGHT - 100, font=FONT)
    figure.add_scatter(x=[0, 1], y=[1, 1], name="A label, for ERM", mode="lines", line={"color": ERM, "width": 4})
    figure.add_scatter(
        x=accuracies,
        y=[vote_information(sources, each, values).units for each in accuracies],
        name=f"A vote of {counted(sources, 'source')}, for EM",
        line={"color": EM, "width": 4},
    )
    here = vote_information(sources, accuracy, values).units
    figure.add_scatter(x=[accuracy], y=[here], mode="markers", marker={"color": EM, "size": 16}, showlegend=False)
    return figure.update_traces(hovertemplate="%{x:.0%}: %{y:.3f}<extra></extra>").update_xaxes(tickformat=".0%")


def _frame(vary: str, **layout: Any) -> go.Figure:
    return base_figure(height=HEIGHT, font=FONT, xaxis=_axis(vary), **layout)


def _axis(name: str) -> dict[str, Any]:
    """A slider's steps, evenly spaced as on the slider. The range is fixed, so that it holds still as points come."""
    steps = SLIDERS[name].steps
    return {
        "title": {"text": SLIDERS[name].title},
        "tickvals": list(range(len(steps))),
        "ticktext": [f"{step:g}" for step in steps],
        "range": [-0.55, len(steps) - 0.45],
    }


def _place(name: str, value: float) -> float:
    steps = SLIDERS[name].steps
    return float(np.interp(value, steps, range(len(steps))))


def _depth(point: Point) -> float:
    """From -1 (ERM by far) to 1 (EM by far). The slightest win is still plainly coloured."""
    return float(np.sign(point.lead) * np.interp(abs(point.lead), (0, FULL_LEAD), (0.3, 1))) if point.winner else 0.0


def _pick(point: Point) -> str:
    name = METHOD_NAMES[point.verdict]
    if point.winner is None:
        return name
    return f"{name} ✓" if point.winner == point.verdict else f"<b>{name} ✗</b>"


def _details(point: Point) -> str:
    scores = "<br>".join(f"{METHOD_NAMES[method]}: {percent(point.mean(method))}" for method in point.scores)
    return f"{scores}<br>The optimizer picks {METHOD_NAMES[point.verdict]}"
