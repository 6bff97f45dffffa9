"""Opening a page of the built site."""

import contextlib
from functools import cache
from pathlib import Path

from tools.contents import ROOT, pages

PAGES = [path.relative_to(ROOT).with_suffix(".html").as_posix() for path in pages()]
DESK, PHONE = {"width": 1280, "height": 800}, {"width": 360, "height": 800}
_PAPER = {"width": 718, "height": 1000}  # A4 inside margins of a centimetre.
_FAULTS = Path(__file__).with_name("page_faults.js").read_text(encoding="utf-8")


@cache
def _watch(tab):
    """The lists of a tab's errors and failed requests, and of all its requests."""
    bad, asked = [], []
    tab.on("request", lambda request: asked.append(request.url))
    tab.on("requestfailed", lambda request: bad.append(request.url))
    tab.on("response", lambda response: response.status >= 400 and bad.append(response.url))
    tab.on("pageerror", lambda error: bad.append(error.message))
    return bad, asked


def visit(tab, address, page):
    """Open a page. Returns a function that lists its errors, and requests that failed or left."""
    bad, asked = _watch(tab)
    bad[:] = asked[:] = []
    tab.goto(address + page)
    tab.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }"
    )
    return lambda: bad + [url for url in asked if not url.startswith(address)]


def settle(tab):
    """Wait until formulas are typeset, fonts are here, and wide.js has fitted the page."""
    tab.evaluate("""async () => {
        const frame = () => new Promise(requestAnimationFrame);
        await frame();
        await frame();  // A fold announces that it has opened in a task of its own.
        await olpTypeset(document.head);  // It returns after all earlier jobs.
        await document.fonts.ready;
        await frame();
        await frame();
    }""")


def open_folds(tab):
    tab.evaluate("document.querySelectorAll('article details').forEach(fold => fold.open = true)")
    settle(tab)


def faults_of(tab, kind):
    """What page_faults.js finds on the open page. ``kind`` is content, layout or paper."""
    tab.evaluate(_FAULTS)
    found = tab.evaluate(f"faults.{kind}()")
    return {fault: places for fault, places in found.items() if places}


@contextlib.contextmanager
def printing(tab):
    """The page as a browser lays it out for A4."""
    screen = tab.viewport_size
    tab.evaluate("dispatchEvent(new Event('beforeprint'))")
    tab.set_viewport_size(_PAPER)
    tab.emulate_media(media="print")
    try:
        settle(tab)
        yield
    finally:
        tab.emulate_media(media="screen")
        tab.set_viewport_size(screen)
        tab.evaluate("dispatchEvent(new Event('afterprint'))")
