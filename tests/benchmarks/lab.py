"""How soon a slider of the Lab answers, in a real browser: `python -m tests.benchmarks.lab`."""

import tempfile
import time
from statistics import median

from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, Tab, find_chromium

STARTS = {
    "curves": "",
    "curves, largest data": "objects=2000&density=30&sources=1000&values=10",
    "map": "view=map&vary=density",
}
MOVES = 3


def move(tab):
    """Seconds from a key press to the new answer with its figure, and to the last result. Nothing is cached yet."""
    tab.page.evaluate("document.querySelector('.js-plotly-plot').old = true")
    began = time.perf_counter()
    tab.page.get_by_role("slider", name="Average accuracy").press("ArrowLeft")
    drawn = "[...document.querySelectorAll('.js-plotly-plot')].some(plot => !plot.old && plot.querySelector('.trace'))"
    tab.page.wait_for_function(drawn, polling=20)
    first = time.perf_counter() - began
    tab.settle(quiet=100)
    return first, time.perf_counter() - began


def main():
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, sync_playwright() as playwright:
        tab = Tab(playwright.chromium.launch(executable_path=find_chromium()), server)
        for name, query in STARTS.items():
            tab.follow(f"{server.url}/lab?{query}")
            first, last = zip(*(move(tab) for _ in range(MOVES)), strict=True)
            print(f"{name}: first answer in {median(first):.2f} s, complete in {median(last):.1f} s")


if __name__ == "__main__":
    main()
