import os
import shutil
from pathlib import Path

import locket
import pytest

from tests.site.reader import STILL, Reader, serving
from tests.site.visitor import DESK, PHONE
from tools.book import build

PUBLISHED = {
    "GITHUB_SERVER_URL": "https://github.com",
    "GITHUB_REPOSITORY": "owner/name",
    "GITHUB_REF_NAME": "trunk",
    "REPOSITORY_IS_PRIVATE": "false",
    "SITE_URL": "https://example.org/name",
    "COLAB_BRANCH": "for-colab",
    "PYODIDE": "",
}
# Whatever a test forgets to stop still cannot leave this machine. Under the name classroom.test,
# the tests' own server loses the trust that a browser gives to 127.0.0.1.
NO_NETWORK = "--host-resolver-rules=MAP classroom.test 127.0.0.1,MAP * ~NOTFOUND,EXCLUDE 127.0.0.1"


@pytest.hookimpl(tryfirst=True)  # Before `-m` chooses.
def pytest_collection_modifyitems(items):
    """Whatever needs Chromium or the built site is marked, so that `make test` needs neither."""
    for item in items:
        if {"browser", "site"} & set(getattr(item, "fixturenames", [])):
            item.add_marker("browser")


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """Built once for all of pytest's workers, whose own folders share a parent.

    OLP_TEST_SITE names a folder in which the site is built if it is not there, and then kept.
    """
    run = tmp_path_factory.getbasetemp()
    if os.environ.get("PYTEST_XDIST_WORKER"):
        run = run.parent
    folder = Path(os.environ.get("OLP_TEST_SITE", run / "site")).resolve()
    folder.mkdir(exist_ok=True)
    with locket.lock_file(folder / "lock"), pytest.MonkeyPatch.context() as patch:
        if not (folder / "built").exists():
            for name, value in PUBLISHED.items():
                patch.setenv(name, value)
            build(under=folder)
            (folder / "built").touch()
    return folder / "_build" / "html"


@pytest.fixture(scope="module")
def served(site):
    with serving(site) as address:
        yield address


@pytest.fixture(params=["served", "from disk"])
def address(request, site, served):
    return served if request.param == "served" else f"{site.as_uri()}/"


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    with api.sync_playwright() as playwright:
        names = ["chromium", "google-chrome", "chromium-browser"]
        path = next(filter(None, map(shutil.which, names)), playwright.chromium.executable_path)
        if not os.path.exists(path):
            stop = pytest.fail if os.environ.get("OLP_REQUIRE_BROWSER") else pytest.skip
            stop(
                "no browser: run `.venv/bin/playwright install chromium`, "
                "or on Debian `sudo apt-get install chromium`"
            )
        yield playwright.chromium.launch(executable_path=path, args=[NO_NETWORK, "--disable-gpu"])


@pytest.fixture(scope="module")
def shared_tab(browser):
    """A new tab for each test would compile the site's scripts afresh, and double the time."""
    with browser.new_context(reduced_motion="reduce") as context:
        context.set_default_timeout(120_000)
        context.add_init_script(STILL)
        yield context.new_page()


@pytest.fixture
def tab(shared_tab):
    shared_tab.set_viewport_size(PHONE)
    yield shared_tab
    shared_tab.goto("about:blank")
    shared_tab.unroute_all()
    shared_tab.emulate_media(color_scheme="light")
    shared_tab.mouse.move(0, 0)


@pytest.fixture
def desk(tab):
    tab.set_viewport_size(DESK)
    return tab


@pytest.fixture
def reader(browser, served):
    with browser.new_context() as context:
        yield Reader(context, served)
