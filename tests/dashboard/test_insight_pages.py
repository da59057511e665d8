"""The Decision, Results and Sources pages."""

import pandas as pd
import pytest

from dashboard import evaluation
from dashboard.views import checking
from tests.projects import example_project, table_project

TABS = {
    "decision": ["The bound and τ", "Compare methods"],
    "results": ["Guarantee", "Downloads"],
    "sources": ["Who copies whom", "Which could be dropped", "Table"],
}
ATTRIBUTES = [(s, o, a, v) for s, v in zip("abc", "yyn", strict=True) for o in "pqr" for a in ("big", "red")]
AWKWARD = {
    "one claim": ("source,object,value\na,x,1\n", None, {}),
    "one against one": ("source,object,value\na,x,1\nb,x,2\n", None, {"method": "dawid_skene"}),
    "no overlap": ("source,object,value\na,x,1\nb,y,2\n", {"x": "9", "y": "2"}, {"open_world": True}),
    "attributes": (pd.DataFrame(ATTRIBUTES, columns=["source", "object", "attribute", "value"]), None, {}),
}


def turn_to(app, page, tab):
    app.session_state[f"{page} tab"] = tab
    return app.run()


def press(app, label):
    return next(button for button in app.button if button.label.startswith(label)).click().run()


@pytest.mark.parametrize("page", TABS)
@pytest.mark.parametrize("shape", AWKWARD)
def test_awkward_data_gives_an_answer_and_no_failure_on_any_tab(workspace, open_page, said, shape, page):
    observations, truth, settings = AWKWARD[shape]
    app = open_page(page, table_project(workspace, observations, truth, **settings))
    assert said(app, "lead")
    for tab in TABS[page]:
        assert not turn_to(app, page, tab).exception, tab


def test_on_copying_sites_the_labels_contradict_the_optimizer_and_the_override_is_saved(workspace, open_page, said):
    project = example_project(workspace, "web")
    app = open_page("decision", project)
    assert said(app, "lead")[0].startswith("The paper's optimizer picks EM")
    assert "contradict the optimizer: ERM beats EM" in said(app, "warning")[0]
    app.segmented_control(key="setting method").set_value("optimizer").run()
    assert project.settings.method == "optimizer"
    assert said(app, "warning")[1].startswith("In use: EM, because you chose to follow the optimizer. ERM")


def test_raising_tau_flips_the_verdict_without_scoring_the_methods_again(workspace, open_page, said, monkeypatch):
    project = example_project(workspace, "web")
    app = turn_to(open_page("decision", project), "decision", "The bound and τ")
    scored, score = [], evaluation.cross_validate
    monkeypatch.setattr(evaluation, "cross_validate", lambda *given: scored.append(given) or score(*given))
    app.select_slider(key="setting tau").set_value(10.0).run()
    assert "picks ERM: its error bound" in said(app, "lead")[0]
    assert "bear the optimizer out" in said(app, "success")[0]
    assert not scored
    project.update(revealed=46)
    app.run()
    assert len(scored) == len(evaluation.CONTESTANTS)


def test_on_large_data_the_check_waits_for_its_button(workspace, open_page, said, monkeypatch):
    monkeypatch.setattr(checking, "QUICK_CLAIMS", 100)
    app = open_page("decision", example_project(workspace, "web"))
    assert not said(app, "warning")
    assert "contradict" in said(press(app, "Check on the labels"), "warning")[0]


def test_the_search_narrows_the_table_and_the_explanation_follows(workspace, open_page):
    app = open_page("results", example_project(workspace, "web"))
    app.text_input[0].set_value("TRAIN-107").run()
    row, candidates = (frame.value.iloc[0] for frame in app.dataframe)
    assert row["Object"] == "train-107"
    assert (candidates["value"], candidates["probability"]) == (row["Value"], pytest.approx(row["Confidence"]))


def test_a_source_can_be_given_a_prior_excluded_and_brought_back(workspace, open_page):
    project = example_project(workspace, "web")
    app = open_page("sources", project)
    app.selectbox[0].set_value("site-03").run()
    app.number_input[0].set_value(35)
    press(app, "Save the prior")
    press(app, "Exclude")
    assert (project.settings.exclude, project.settings.prior_accuracy) == (("site-03",), {"site-03": 0.35})
    assert "site-03" not in app.selectbox[0].options
    app.multiselect(key="Excluded").set_value([]).run()
    press(app, "Undo all")
    assert (project.settings.exclude, project.settings.prior_accuracy) == ((), {})


def test_the_last_source_cannot_be_excluded(workspace, open_page):
    app = open_page("sources", table_project(workspace, AWKWARD["one against one"][0], exclude=("a",)))
    assert next(button for button in app.button if button.label == "Exclude").disabled


def test_estimates_that_the_labels_contradict_come_with_a_warning(workspace, open_page, said):
    misled, sound = (example_project(workspace, "web", method=method) for method in ("em", "erm"))
    assert "the record on your labels is far from" in said(open_page("sources", misled), "warning")[0]
    assert not said(open_page("sources", sound), "warning")
