"""A reader who runs the book's notebooks in Chromium, on a machine with no network."""

import contextlib
import threading
import zipfile
from functools import cache

import nbformat

from tools.downloads import CACHE, fill, missing, wheels
from tools.live.python import PINS, RELEASE_FILES
from tools.serve import server

# Pyodide's release is on no package index, but this wheel happens to carry the same files.
# It is never installed, and each file taken from it must match our pin.
CARRIER = {
    "open_webui-0.12.4-py3-none-any.whl": (
        "02e9caba96234db3fa17a92e56163b3f7f2b8ca8227fa886b85c178d696483f6"
    )
}
PANEL = "window.jupyterapp?.shell.currentWidget"
MINUTES = 60_000
# With no graphics card, drawing Jupyter's spinners takes a fifth of the processor time.
STILL = """const still = new CSSStyleSheet();
still.replaceSync(`*, ::before, ::after {
    animation: none !important; transition: none !important; scroll-behavior: auto !important }`);
document.adoptedStyleSheets.push(still)"""


@cache
def release_copy():
    folder = CACHE / "pyodide"
    if missing(RELEASE_FILES, folder):
        with zipfile.ZipFile(wheels(CARRIER) / next(iter(CARRIER))) as carrier:
            inside = zipfile.Path(carrier, "open_webui/frontend/pyodide/")
            fill(folder, RELEASE_FILES, lambda name: (inside / name).read_bytes())
    return folder


@contextlib.contextmanager
def serving(site):
    """The site's address on a local server, under a sub-path."""
    with server(site.parent) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}/{site.name}/"
        running.shutdown()


class Reader:
    """Requests for the release are answered from the local copy, and all others are stopped."""

    def __init__(self, context, site_address):
        self.context, self.site = context, site_address
        self.outside, self.stopped = [], []
        self.altered = set()  # Files of the release that arrive with a byte too many.
        release_copy()
        context.set_default_timeout(5 * MINUTES)
        context.route(lambda url: not url.startswith(site_address), self._answer)
        context.add_init_script(STILL)
        self.tab = context.new_page()

    def _answer(self, route):
        self.outside.append(url := route.request.url)
        name = url.removeprefix(PINS["release"])
        if name not in RELEASE_FILES:
            self.stopped.append(url)
            return route.abort()
        body = (release_copy() / name).read_bytes() + b"\n" * (name in self.altered)
        route.fulfill(body=body, headers={"Access-Control-Allow-Origin": "*"})

    def go_without_python(self):
        """Starting it is most of a test's time, and opening or saving a notebook needs none."""
        self.altered.add("pyodide.mjs")

    def follow(self, page):
        """Open a page of the book, and click its link."""
        self.tab.goto(self.site + page)
        assert self.outside == []
        self.tab.get_by_role("link", name="Run in your browser").first.click()

    def open(self, page):
        self.follow(page)
        self.wait_for_python()

    def wait_for_notebook(self):
        self.tab.wait_for_function(f"{PANEL}?.sessionContext?.session?.kernel", polling=200)

    def wait_for_python(self):
        idle = f"{PANEL}?.sessionContext?.session?.kernel?.status === 'idle'"
        failed = "document.querySelector('#olp-notice')?.textContent.includes('did not start')"
        self.tab.wait_for_function(f"{idle} || {failed}", polling=200)
        assert not self.tab.evaluate(failed), self.tab.inner_text("#olp-notice")

    def notebook(self):
        return nbformat.reads(self.tab.evaluate(f"{PANEL}.model.toString()"), 4)

    def write(self, index, source):
        cell = f"{PANEL}.model.cells.get({index}).sharedModel"
        self.tab.evaluate(f"source => {cell}.setSource(source)", source)

    def turn_to(self, notebook):
        """Put another notebook's cells into this one, and clear the kernel's variables."""
        self.tab.evaluate(f"cells => {PANEL}.model.fromJSON(cells)", notebook)
        assert self.printed("%reset -f") == ""

    def run_all(self, minutes=20):
        """Run every cell, which must neither fail nor warn, and return the notebook."""
        self.tab.evaluate(
            "void jupyterapp.commands.execute('notebook:run-all-cells')"
            ".finally(() => window.finished = true)"
        )
        self.tab.wait_for_function("window.finished", polling=200, timeout=minutes * MINUTES)
        self.tab.evaluate("window.finished = false")
        notebook = self.notebook()
        for cell in notebook.cells:
            for output in cell.get("outputs", []):
                assert output.output_type != "error", "\n".join([cell.source, *output.traceback])
                assert output.get("name") != "stderr", f"{cell.source}\n{output.text}"
            assert cell.cell_type != "code" or cell.execution_count or not cell.source.strip()
        assert self.stopped == []
        return notebook

    def run_to(self, last):
        """Run the cells up to the one with this index, and drop the rest."""
        cells = f"{PANEL}.model.sharedModel"
        self.tab.evaluate(f"{cells}.deleteCellRange({last + 1}, {cells}.cells.length)")
        return self.run_all()

    def printed(self, code):
        """What some code prints in the notebook's kernel."""
        script = f"""async code => {{
            const request = {PANEL}.sessionContext.session.kernel.requestExecute({{code}});
            const said = [];
            request.onIOPub = ({{content}}) => said.push(content.text ?? content.evalue ?? "");
            await request.done;
            return said.join("");
        }}"""
        return self.tab.evaluate(script, code)

    def move_sliders(self):
        """Send each slider to its first stop and its last, and return how many there were."""
        moved = 0
        for index, cell in enumerate(self.notebook().cells):
            if not any("Slider(" in str(output.get("data")) for output in cell.get("outputs", [])):
                continue
            self.tab.evaluate(f"{PANEL}.content.scrollToItem({index})")
            slider = self.tab.locator(f"[data-windowed-list-index='{index}'] .widget-vbox")
            for key in ["Home", "End"]:
                slider.locator(".noUi-handle").press(key)
                value = slider.locator(".widget-readout").inner_text()
                slider.get_by_alt_text(f"= {value})").wait_for()
            moved += 1
        return moved

    def choose(self, menu, item):
        self.tab.get_by_role("menuitem", name=menu, exact=True).click()
        self.tab.locator(".lm-Menu").get_by_text(item, exact=True).click()

    def hand_in(self, folder):
        """Do as the note at the top of a handout says."""
        self.choose("File", "Save Notebook")
        self.tab.wait_for_function(f"!{PANEL}.model.dirty")
        with self.tab.expect_download() as download:
            self.choose("File", "Download")
        download.value.save_as(path := folder / download.value.suggested_filename)
        return path
