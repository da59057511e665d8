"""The script that Streamlit runs at every click: it draws the frame, then the page."""

import streamlit as st

from dashboard.views import common, frame
from dashboard.views.menu import PAGES
from dashboard.workspace import WorkspaceError

analyst = common.is_analyst()
# A page that is not listed cannot be run, whatever the browser asks for.
pages = {page.title: page for page in PAGES.values() if analyst or page.name == "label"}
chosen = st.navigation([st.Page(page.path, title=title) for title, page in pages.items()], position="hidden")
st.set_page_config(f"{chosen.title} · SLiMFast", frame.ICON, layout="wide", initial_sidebar_state=232)
st.html(frame.STYLE)

try:
    common.restore_project()
    refusal = None
except WorkspaceError as error:
    refusal = str(error)

frame.draw(pages[chosen.title], common.current_project(), analyst)
if refusal:
    common.note(refusal, "error")
if analyst or not refusal:
    with common.refusals():
        chosen.run()
