"""Lab: the paper's figures 4 and 5 and its example 8, computed live on simulated data."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

import streamlit as st

from dashboard import engine
from dashboard.figures.lab import HEIGHT, curves_figure, map_figure, units_figure
from dashboard.lab import findings, trials
from dashboard.lab.setting import SCENES, SLIDERS, Setting, files_of, nearest, position_of
from dashboard.views import common
from dashboard.workspace import Settings
from fusion_core.optimizer import vote_information

VIEWS = ("curves", "map", "calculator")
VARIED = ("labels", "accuracy", "density", "copiers")
TERMS = (
    "**ERM** learns whom to trust from the labels alone. **EM** also learns from how the sources agree. "
    "The **optimizer** is the paper's rule for picking between them."
)


def project_position() -> dict[str, float] | None:
    if project := common.current_project():
        with suppress(*engine.REFUSALS):  # The Lab works without it, and the other pages say what is wrong.
            return position_of(common.analysis_of(project).result.decision)
    return None


def stage(setting: Setting, vary: str) -> None:
    st.session_state.update(asdict(setting), vary=vary)


def scene_buttons(now: Setting, project: dict[str, float] | None) -> None:
    choices = [(scene.title, scene.setting, scene.vary) for scene in SCENES]
    if project:
        choices.append(("Like my project", nearest(project), "labels"))
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        st.caption("Scenes", width="content")
        for title, setting, vary in choices:
            playing = setting == now
            st.button(
                title, key=title, type="primary" if playing else "secondary", on_click=stage, args=(setting, vary)
            )


def slider(name: str) -> float:
    spec = SLIDERS[name]
    return st.select_slider(
        spec.title, spec.steps, getattr(Setting, name), key=name, help=spec.help, bind="query-params"
    )


def switch(name: str, options: tuple[str, ...], **more: Any) -> str:
    chosen = st.segmented_control(
        name.title(),
        options,
        default=options[0],
        required=True,
        key=name,
        bind="query-params",
        label_visibility="collapsed",
        **more,
    )
    return chosen or options[0]


def open_as_project(name: str, setting: Setting) -> None:
    if st.button("Open as a project", key="open", icon=":material/folder_open:", width="stretch"):
        with common.refusals():
            settings = Settings(revealed=setting.label_count)
            common.open_project(engine.create(common.workspace(), name, files_of(setting), settings), "decision")


def experiment(view: str) -> None:
    project = project_position()
    with controls:
        setting = Setting(**{name: slider(name) for name in SLIDERS})
        scene = next((scene for scene in SCENES if scene.setting == setting), None)
        open_as_project(f"Simulated: {scene.title if scene else 'from the Lab'}", setting)
    with scenes:
        scene_buttons(setting, project)
    with switches:
        st.caption("Vary", width="content")
        vary = switch("vary", VARIED)
    if view == "map" and vary == "labels":
        vary = "accuracy"
    chart = st.container(height=HEIGHT, border=False).empty()
    bar = st.empty()
    if scene:
        common.note(scene.lesson)
    st.caption(TERMS)
    st.caption(findings.legend(setting, view, vary, project))

    # A click ends this run at its next redraw. What was computed until then is kept.
    if view == "curves":
        steps = trials.explore(trials.curve(setting, vary), trials.CURVE_METHODS, trials.CURVE_DRAWS)
    else:
        steps = trials.explore(trials.grid(setting, vary), trials.MAP_METHODS, trials.MAP_DRAWS)
    for step in steps:
        if view == "curves":
            sentence, figure = (
                findings.contest(setting, step.points[setting]),
                curves_figure(step.points, setting, vary),
            )
        else:
            sentence, figure = findings.record(step.points.values()), map_figure(step.points, setting, vary, project)
        with answer:
            common.lead(sentence)
        with chart:
            common.figure(figure, key=f"chart at {step.done}")
        bar.progress(step.done)
    bar.empty()


def calculator() -> None:
    with controls:
        sources = st.slider("Sources that vote", 1, 50, 10, key="voters", bind="query-params")
        accuracy = st.slider("Accuracy of each (%)", 0, 100, 70, key="voter_accuracy", bind="query-params") / 100
        values = st.slider("Distinct values claimed", 2, 10, 2, key="claimed", bind="query-params")
    vote = vote_information(sources, accuracy, values)
    with answer:
        common.lead(findings.worth(sources, accuracy, vote))
    probability, entropy, units, per_claim = st.columns(4)
    probability.metric("Probability, p", f"{vote.probability:.4f}")
    entropy.metric("Entropy, H(p)", f"{vote.entropy:.3f}")
    units.metric("Units, 1 − H(p)", f"{vote.units:.3f}")
    per_claim.metric("Units × sources", f"{vote.units_per_claim:.2f}")
    common.figure(units_figure(sources, accuracy, values))
    st.caption(TERMS)
    st.caption(
        "The paper's example 8. A **unit** is one bit of information about an object's true value. The optimizer adds "
        "them up over all objects for EM and over the labels for ERM, and picks the larger sum. It takes a vote to be "
        "right when the true value has more than an even share of the claims."
    )


answer = st.empty()
scenes = st.container()
left, right = st.columns([1, 3.4], gap="medium")
controls = left.container(gap="xsmall")
with right:
    switches = st.container(horizontal=True, vertical_alignment="center")
    with switches:
        view = switch("view", VIEWS)
        st.space("stretch")
    if view == "calculator":
        calculator()
    else:
        experiment(view)
