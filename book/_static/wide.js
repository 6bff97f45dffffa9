// Nothing that is wider than the screen may look complete. A formula that nearly fits is set
// smaller. Anything else gets the class `scrolls`, which book.css labels, and becomes a Tab stop.
{
  const SMALLEST_SCALE = 0.75;
  const SLACK = 2; // Pixels. A slanted letter leans out of its box by this much.
  const SCROLLERS = ".math, pre, .text_html, .pst-scrollable-table-container";

  const isCutOff = (element) => element.scrollWidth > element.clientWidth + SLACK;

  // Each step goes over all the elements, so that the page is laid out once for the step.
  function fitFormulas(formulas) {
    for (const formula of formulas) formula.style.removeProperty("--scale");
    const wide = formulas.filter(isCutOff);
    const scales = wide.map((formula) => (formula.clientWidth - SLACK) / formula.scrollWidth);
    wide.forEach((formula, index) => {
      formula.style.setProperty("--scale", Math.max(scales[index], SMALLEST_SCALE));
    });
  }

  window.olpFit = (part = document) => {
    const scrollers = [...part.querySelectorAll(SCROLLERS)];
    for (const element of scrollers) {
      element.classList.remove("scrolls");
      if (element.tabIndex === 0) element.tabIndex = -1;
    }
    fitFormulas(scrollers.filter((element) => element.matches(".math")));
    for (const element of scrollers.filter(isCutOff)) {
      element.classList.add("scrolls");
      element.tabIndex = 0;
    }
  };

  let waiting = false;
  function fitBeforeNextFrame() {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      olpFit();
    });
  }

  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    olpFit();
    document.fonts.addEventListener("loadingdone", fitBeforeNextFrame);
    addEventListener("toggle", fitBeforeNextFrame, { capture: true });

    // A phone's window changes its height whenever the page is scrolled, which needs no new fit.
    let width = innerWidth;
    addEventListener("resize", () => {
      if (innerWidth !== width) fitBeforeNextFrame();
      width = innerWidth;
    });
  });
}
