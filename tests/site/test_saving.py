"""A reader's work in the browser is safe, and a notebook that they only opened follows the book."""

import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest

from tests.site.reader import PANEL, Reader, serving
from tools.copies import edition

pytestmark = pytest.mark.slow

NAME = "rerun.ipynb"
# The record that olp 0.2's site left in the browser of a reader who only opened this notebook.
STORED_BY_0_2 = Path(__file__).with_name("stored-by-0.2.json")
# This makes the database as the sites of olp 0.1 and 0.2 did, and puts one file into it.
STORE = """file => new Promise(done => {
    const request = indexedDB.open('JupyterLite Storage - /html/live/', 5);
    request.onupgradeneeded = () => {
        for (const store of ['files', 'counters', 'checkpoints', 'settings', 'statedb']) {
            request.result.createObjectStore(store);
        }
    };
    request.onsuccess = () => {
        const writing = request.result.transaction('files', 'readwrite');
        writing.objectStore('files').put(file, file.path);
        writing.oncomplete = () => done(request.result.close());
    };
})"""
# The words of every command that can be chosen, on a menu, a toolbar or the palette.
LABELS = """() => jupyterapp.commands.listCommands().flatMap(command => {
    try {
        const {commands} = jupyterapp;
        const isOffered = commands.isVisible(command) && commands.isEnabled(command);
        return isOffered ? [commands.label(command)] : [];
    } catch {
        return [];  // It needs arguments.
    }
})"""
# The test's clock runs a page's timers, so no result depends on the speed of the machine.
A_FEW_SECONDS = 2000


@pytest.fixture
def files(site, tmp_path):
    """The folder of notebooks of a site that holds only JupyterLite, and that a test may change."""
    live = tmp_path / "html" / "live"
    shutil.copytree(site / "live", live, ignore=shutil.ignore_patterns("*.whl"))
    return live / "files"


@pytest.fixture
def reader(browser, files):
    with serving(files.parents[1]) as address, browser.new_context() as context:
        reader = Reader(context, address)
        reader.go_without_python()
        yield reader


def open_notebook(reader, name=NAME):
    reader.tab.goto(f"{reader.site}live/notebooks/index.html?path={name}")
    reader.wait_for_notebook()


def sources(notebook):
    return [cell.source for cell in notebook.cells]


def wait_for_text(reader, text):
    reader.tab.wait_for_function(f"text => {PANEL}.model.toString().includes(text)", arg=text)


def stored(reader, name=NAME):
    script = """async name => {
        const options = {content: true, type: 'notebook', format: 'json'};
        const file = await jupyterapp.serviceManager.contents.get(name, options);
        return JSON.stringify(file.content);
    }"""
    return nbformat.reads(reader.tab.evaluate(script, name), 4)


def wait_until_saved(reader):
    reader.tab.wait_for_function(f"!{PANEL}.model.dirty")


def publish_a_correction(files, words):
    notebook = nbformat.read(files / NAME, 4)
    notebook.cells[1].source += f"\n\n{words}"
    notebook.metadata.olp_edition = edition(notebook)
    nbformat.write(notebook, files / NAME)
    return notebook


def store_as_0_2_did(reader, edit=""):
    file = json.loads(STORED_BY_0_2.read_text(encoding="utf-8"))
    file["content"]["cells"][2]["source"] += edit
    reader.tab.goto(f"{reader.site}live/jupyter-lite.json")
    reader.tab.evaluate(STORE, file)
    return [cell["source"] for cell in file["content"]["cells"]]


def test_an_edit_is_saved_in_seconds_after_a_dialog_and_at_once_on_leaving(reader):
    tab = reader.tab
    tab.add_init_script("navigator.storage.persist = async () => window.askedToPersist = true")
    tab.clock.install()
    open_notebook(reader)
    reader.choose("File", "Rename…")
    tab.clock.fast_forward("10:00")
    tab.get_by_role("button", name="Cancel").click()

    tab.clock.pause_at(tab.evaluate("Date.now()") / 1000 + 60)
    reader.write(2, "mine = 1")
    tab.clock.run_for(A_FEW_SECONDS)
    wait_until_saved(reader)
    assert stored(reader).cells[2].source == "mine = 1"
    assert tab.evaluate("window.askedToPersist")

    reader.write(2, "mine = 2")
    tab.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    wait_until_saved(reader)
    assert stored(reader).cells[2].source == "mine = 2"

    reader.write(2, "mine = 3")
    tab.on("dialog", lambda leave_the_page: leave_the_page.accept())
    tab.goto("about:blank")
    tab.clock.resume()
    open_notebook(reader)
    wait_for_text(reader, "mine = 3")


def test_a_notebook_follows_the_book_until_it_is_edited_and_then_both_are_kept(reader, files):
    store_as_0_2_did(reader)
    open_notebook(reader)
    wait_for_text(reader, "olp_edition")
    assert sources(reader.notebook()) == sources(nbformat.read(files / NAME, 4))
    wait_until_saved(reader)

    publish_a_correction(files, "First correction")
    open_notebook(reader)
    wait_for_text(reader, "First correction")
    reader.write(2, "mine = 1")
    wait_until_saved(reader)
    mine = sources(reader.notebook())

    newest = publish_a_correction(files, "Second correction")
    open_notebook(reader)
    reader.tab.get_by_text("The book has a newer edition").wait_for()
    assert sources(reader.notebook()) == mine
    reader.tab.get_by_role("button", name="Take it, and keep mine").click()
    wait_for_text(reader, "Second correction")
    wait_until_saved(reader)
    assert sources(stored(reader)) == sources(newest)
    assert reader.tab.get_by_role("link", name="rerun-mine.ipynb").is_visible()
    assert sources(stored(reader, "rerun-mine.ipynb")) == mine


def test_work_that_an_earlier_release_saved_opens_whole_and_can_be_downloaded(reader, tmp_path):
    mine = store_as_0_2_did(reader, edit=" and I did")
    open_notebook(reader)
    reader.tab.get_by_text("may have a newer edition").wait_for()
    reader.tab.get_by_role("button", name="Not now").click()
    assert sources(nbformat.read(reader.hand_in(tmp_path), 4)) == mine


def test_an_open_tab_takes_an_upload_and_a_deletion_from_another(reader, files, tmp_path):
    open_notebook(reader)
    reader.write(2, "old = 1")
    wait_until_saved(reader)
    notebook = reader.notebook()
    listing = reader.context.new_page()
    listing.goto(f"{reader.site}live/tree/index.html")
    notebook.cells[2].source = "uploaded = 1"
    nbformat.write(notebook, tmp_path / NAME)
    listing.locator(".jp-DirListing-item").first.wait_for()
    with listing.expect_file_chooser() as chooser:
        listing.get_by_role("button", name="Upload").click()
    chooser.value.set_files(tmp_path / NAME)
    listing.get_by_role("button", name="Overwrite").click()
    wait_for_text(reader, "uploaded = 1")
    assert stored(reader).cells[2].source == "uploaded = 1"

    listing.locator(".jp-DirListing-item", has_text=NAME).click(button="right")
    listing.locator(".lm-Menu").get_by_text(re.compile("Delete|Move to Trash")).click()
    listing.locator(".jp-Dialog .jp-mod-accept").click()
    reader.tab.wait_for_function(f"!{PANEL}.model.toString().includes('uploaded = 1')")
    assert sources(reader.notebook()) == sources(nbformat.read(files / NAME, 4))


def test_an_edit_that_meets_a_change_from_elsewhere_is_kept_as_a_copy(reader):
    reader.tab.clock.install()
    open_notebook(reader)
    theirs = reader.notebook()
    theirs.cells[2].source = "theirs = 1"
    both_at_once = f"""async content => {{
        {PANEL}.model.cells.get(2).sharedModel.setSource('mine = 1');
        const file = {{type: 'notebook', format: 'json', content}};
        await jupyterapp.serviceManager.contents.save('{NAME}', file);
    }}"""
    reader.tab.clock.pause_at(reader.tab.evaluate("Date.now()") / 1000 + 60)
    reader.tab.evaluate(both_at_once, theirs)
    reader.tab.clock.resume()
    reader.tab.get_by_role("link", name="rerun-mine.ipynb").wait_for()
    assert reader.notebook().cells[2].source == stored(reader).cells[2].source == "theirs = 1"
    assert stored(reader, "rerun-mine.ipynb").cells[2].source == "mine = 1"


def test_no_menu_leads_to_jupyterlab_or_a_console_which_the_site_lacks(reader):
    open_notebook(reader)
    for page in ["notebook", "list of files"]:
        if page == "list of files":
            reader.tab.goto(f"{reader.site}live/tree/index.html")
            reader.tab.locator(".jp-DirListing-item").first.wait_for()
        labels = reader.tab.evaluate(LABELS)
        assert len(labels) > 20
        lacking = [label for label in labels if re.search("JupyterLab|^(New )?Console", label)]
        assert lacking == [], page
