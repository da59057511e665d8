"""Start: open an example, upload files, or return to a saved project."""

from datetime import datetime
from pathlib import PurePath

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from dashboard import engine
from dashboard.examples import EXAMPLES, Example
from dashboard.reading import File
from dashboard.views import common
from dashboard.workspace import Files, Project, Settings
from dashboard.workspace.folder import Entry
from dashboard.workspace.project import LONGEST_NAME, SUFFIX, export_name

# More than this pushes the rest of the page far down, and each row costs several widgets.
PROJECTS_A_PAGE = 8

workspace = common.workspace()


def create(name: str, files: Files, settings: Settings, page: str) -> None:
    with common.refusals():
        project = common.working("Reading", lambda progress: engine.create(workspace, name, files, settings, progress))
        common.open_project(project, page)


def example_card(example: Example) -> bool:
    with st.container(border=True, height="stretch"):
        st.markdown(f"**{example.title}**")
        st.caption(example.lesson)
        st.space("stretch")
        return st.button("Open example", key=f"example {example.slug}", icon=":material/play_arrow:")


def as_files(*uploads: UploadedFile | None) -> list[File]:
    return [File(upload.name, upload.getvalue()) for upload in uploads if upload]


def upload_form() -> None:
    left, middle, right = st.columns(3)
    observations = left.file_uploader("**Observations**: who claims what", accept_multiple_files=True, key="claims")
    truth = middle.file_uploader("**Truth** (optional): values known to be right", key="truth")
    features = right.file_uploader("**Features** (optional): facts about the sources", key="features")
    if not observations:
        st.caption("CSV, Excel, JSON or Parquet, or a labelling platform's export. The layout is worked out for you.")
        return
    left, middle, right = st.columns(3, vertical_alignment="bottom")
    suggested = PurePath(observations[0].name).stem
    name = left.text_input("Project name", placeholder=suggested, max_chars=LONGEST_NAME, key="name")
    hidden = middle.toggle(
        "Keep the truth hidden",
        key="hidden",
        help="The fit starts with no labels. On the Label page you reveal them step by step, "
        "and those still hidden score the result.",
    )
    if right.button("Create project", type="primary", key="create", width="stretch"):
        files = {"observations": as_files(*observations), "truth": as_files(truth), "features": as_files(features)}
        create(name.strip() or suggested, files, Settings(revealed=0 if hidden else None), "data")


@st.dialog("Rename the project")
def rename(entry: Entry) -> None:
    with st.form("rename", border=False):
        name = st.text_input("Name", entry.name, max_chars=LONGEST_NAME, key=f"name of {entry.id}")
        if st.form_submit_button("Save", type="primary"):
            with common.refusals():
                workspace.open(entry.id).rename(name)
                st.rerun()


@st.dialog("Delete the project?")
def delete(entry: Entry) -> None:
    common.note(
        f"“{entry.name}” will be deleted with its files and all of its labels. This cannot be undone.", "warning"
    )
    buttons = st.container(horizontal=True)
    if buttons.button("Delete for good", type="primary", key="delete"):
        with common.refusals():
            engine.delete(workspace, entry.id)
            if common.project_query().get("project") == entry.id:
                common.close_project()
            st.rerun()
    if buttons.button("Keep it", key="keep"):
        st.rerun()


@st.dialog("Invite experts")
def invite(project: Project) -> None:
    if address := common.labelling_link(project):
        st.write("Whoever has this link can label this project, and can open nothing else.")
        st.code(address, language=None, wrap_lines=True)
    else:
        st.write("Only this computer can reach the server now. To get a labelling link for others, start it with:")
        st.code("slimfast serve --host 0.0.0.0", language=None)


def project_row(entry: Entry) -> None:
    if entry.problem:
        common.note(entry.problem, "warning")
        return
    project = entry.project
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"row {entry.id}"):
        st.text(entry.name, width="stretch")
        st.caption(f"Saved {datetime.fromtimestamp(entry.saved):%d %b %Y, %H:%M}", width="content")
        if st.button("Invite", key=f"invite {entry.id}", type="tertiary", icon=":material/link:"):
            invite(project)
        if st.button("Rename", key=f"rename {entry.id}", type="tertiary", icon=":material/edit:"):
            rename(entry)
        st.download_button(
            "Export",
            project.export,
            export_name(entry.name),
            "application/vnd.sqlite3",
            key=f"export {entry.id}",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
        if st.button("Delete", key=f"delete {entry.id}", type="tertiary", icon=":material/delete:"):
            delete(entry)
        opened = st.button("Open", key=f"open {entry.id}")
    if opened:
        with common.refusals():
            common.open_project(workspace.open(entry.id), "results")


def saved_projects() -> None:
    entries = workspace.projects()
    rows = st.container()
    pages = -(-len(entries) // PROJECTS_A_PAGE)
    first = (st.pagination(pages, key=f"projects in {pages} pages") - 1) * PROJECTS_A_PAGE if pages > 1 else 0
    with rows:
        if not entries:
            st.caption("None yet. A project is saved as you work on it.")
        for entry in entries[first : first + PROJECTS_A_PAGE]:
            project_row(entry)


def import_form() -> None:
    with st.expander("Import an exported project"):
        if export := st.file_uploader(f"A `{SUFFIX}` file", key="import"):
            with common.refusals():
                project = common.working(
                    "Importing", lambda _: workspace.import_project(export.getvalue(), export.name)
                )
                common.open_project(project)


common.lead("SLiMFast turns conflicting claims into one table: what is true, whom to trust, and how sure you can be.")

st.subheader("Try a simulated example", anchor=False)
clicked = None
for column, example in zip(st.columns(len(EXAMPLES)), EXAMPLES, strict=True):
    with column:
        clicked = example if example_card(example) else clicked
st.caption("Two ways to learn whom to trust: ERM learns from values known to be right, EM from who agrees with whom.")
if clicked:
    create(clicked.title, clicked.files(), Settings(revealed=clicked.revealed, example=clicked.slug), "decision")

st.subheader("Or bring your own data", anchor=False)
upload_form()

st.subheader("Saved projects", anchor=False)
saved_projects()
import_form()
