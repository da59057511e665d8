"""`slimfast serve --host`, on loopback: who gets in, and how far."""

import re
import socket
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from dashboard.workspace import Workspace
from dashboard.workspace.labels import current_labels
from tests.browser.desk import Expert
from tests.browser.driver import Server
from tests.projects import example_project

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "c2l4dGVlbiBsZXR0ZXJzLg==",
}


@pytest.fixture(scope="module")
def projects(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("shared"))
    return example_project(workspace, "crowd"), example_project(workspace, "web")


@pytest.fixture(scope="module")
def shared_server(projects):
    with Server(projects[0].path.parent, "--host", "127.0.0.1") as server:
        yield server


def labelling_link(server, project):
    return re.search(rf"{project.name}': (\S+)", server.output)[1]


def request(server, target, method="GET", **headers):
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=30)) as connection:
        connection.request(method, urlsplit(target)._replace(scheme="", netloc="").geturl(), headers=headers)
        return connection.getresponse()


def cookie_from(server, link):
    return request(server, link).getheader("Set-Cookie").split(";")[0]


def test_without_a_secret_nothing_is_served(shared_server, projects):
    cookie = cookie_from(shared_server, shared_server.link)
    for headers in ({}, {"Cookie": cookie[:-1]}):
        for path in ("/", f"/results?project={projects[0].id}", "/?key=", "/?key=%FF-0", "/_stcore/metrics"):
            assert request(shared_server, path, **headers).status == 403
        assert request(shared_server, "/_stcore/stream", **UPGRADE, **headers).status == 403
    assert request(shared_server, "/", Cookie=cookie).status == 200
    assert request(shared_server, "/_stcore/stream", **UPGRADE, Cookie=cookie).status == 101


def test_a_download_and_an_upload_are_the_analysts_alone(shared_server, projects, new_tab):
    tab = new_tab(shared_server).follow(shared_server.link)
    with tab.page.expect_request(re.compile("upload_file")) as upload:
        tab.upload("Truth", projects[0].files("truth")[0])
    with tab.page.expect_download() as download:
        tab.page.get_by_role("button", name="Export").first.click()
    analyst = cookie_from(shared_server, shared_server.link)
    expert = cookie_from(shared_server, labelling_link(shared_server, projects[0]))
    assert request(shared_server, download.value.url, Cookie=analyst).status == 200
    for cookie in ("", expert):
        assert request(shared_server, download.value.url, Cookie=cookie).status == 403
        # Streamlit would refuse this one too, for want of its token, so the gate is known by its words.
        refusal = tab.page.request.put(upload.value.url, headers={"Cookie": cookie or "none=1"})
        assert (refusal.status, "link" in refusal.text()) == (403, True)


def test_the_labelling_link_opens_the_desk_of_one_project_and_nothing_else(shared_server, projects, new_tab):
    mine, other = projects
    tab, refused = new_tab(shared_server), []
    tab.page.on("response", lambda response: response.status == 403 and refused.append(response.url))
    tab.follow(labelling_link(shared_server, mine)).page.get_by_label("Your name", exact=True).fill("Expert")
    Expert(tab.click("Start labelling")).answers("1")
    assert "key" not in tab.page.url
    assert not refused
    assert [len(current_labels(project).values) for project in projects] == [1, 0]
    for page in ("start", "results"):
        tab.open(page, other)
        expect(tab.page.locator(".page-head h1")).to_have_text("Label")
        expect(tab.page.locator(".project-line")).to_have_text(mine.name)
        assert other.name not in tab.page.content()
        assert not tab.page.locator('[data-testid="stPageLink"], [data-testid="stDownloadButton"]').count()


def test_the_start_page_gives_the_link_that_the_command_prints(shared_server, projects, new_tab):
    tab = new_tab(shared_server).follow(shared_server.link)
    tab.page.locator(f".st-key-invite-{projects[1].id} button").locator("visible=true").click()
    expect(tab.page.get_by_role("dialog")).to_contain_text(labelling_link(shared_server, projects[1]))


def test_a_foreign_host_is_refused(server, browser):
    foreign = f"rebound.localhost:{server.port}"  # Chromium takes any such name to be loopback
    assert request(server, "/_stcore/stream", **UPGRADE).status == 101
    assert request(server, "/_stcore/stream", **UPGRADE, Host=foreign, Origin=f"http://{foreign}").status == 403
    with closing(browser.new_page()) as page:
        assert page.goto(f"http://{foreign}").status == 403


def test_behind_an_https_proxy_links_use_its_name_and_the_cookie_is_secure(start_server):
    server = start_server("--url", "https://fusion.example.org", port=free_port())
    assert server.link.startswith("https://fusion.example.org/?key=")
    answer = request(server, server.link, Host="fusion.example.org")
    assert {"Secure", "HttpOnly"} <= set(answer.getheader("Set-Cookie").split("; "))
    assert request(server, "/", Host="fusion.example.org").status == 403


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]
