// Each function lists the faults of one kind on the open page. test_reading.py calls them.
window.faults = (() => {
  const article = document.querySelector("article");
  const all = (selector) => [...article.querySelectorAll(selector)];
  const isShown = (element) => element.checkVisibility();
  const shown = (selector) => all(selector).filter(isShown);

  function described(element) {
    const words = element.textContent.trim().replace(/\s+/g, " ").slice(0, 70);
    return `#${element.closest("section")?.id} <${element.localName}> ${words}`;
  }

  // Elements that hide some of their width, whether or not they scroll. What is a pixel wide is
  // meant only for a screen reader.
  function cutOff() {
    const candidates = all("*:not(mjx-container *, pre *, svg *, input)");
    const wide = candidates.filter((e) => e.clientWidth > 1 && e.scrollWidth > e.clientWidth + 2);
    return [article, ...wide].filter((element) => {
      const hides = getComputedStyle(element).overflowX !== "visible";
      return hides && isShown(element) && element.scrollWidth > element.clientWidth + 2;
    });
  }

  function showsTheWay(element) {
    const scrolls = getComputedStyle(element).overflowX === "auto";
    const label = getComputedStyle(element, "::before");
    const isLabelled = label.content.includes("Scroll") && label.display !== "none";
    return scrolls && isLabelled && element.tabIndex === 0;
  }

  function beyondTheScreen() {
    const width = document.documentElement.clientWidth;
    const parts = shown("p, li, dt, img, svg, table, .math, pre, .olp-playable");
    const outside = parts.filter((e) => e.getBoundingClientRect().right > width + 1);
    const found = outside.filter((e) => !e.parentElement.closest(".scrolls")).map(described);
    if (document.documentElement.scrollWidth > width) found.push("the page itself");
    return found;
  }

  function rawLatex() {
    const prose = article.cloneNode(true);
    for (const part of prose.querySelectorAll("pre, code, mjx-container, script, style")) {
      part.remove();
    }
    return prose.textContent.match(/.{0,30}(\\[a-zA-Z([]|\$\S*[_^]|\$\$).{0,30}/g) ?? [];
  }

  return {
    content: () => ({
      "bad formulas": all("mjx-merror, mjx-container [style*='color: red']").map(described),
      "raw LaTeX": rawLatex(),
      "broken pictures": all("img").filter((image) => !image.naturalWidth).map(described),
    }),

    layout: () => ({
      "wider than the screen": beyondTheScreen(),
      "cut off with no way to the rest": cutOff().filter((e) => !showsTheWay(e)).map(described),
      "boxes that scroll": cutOff().filter((e) => e.closest(".theorem, .algorithm")).map(described),
      "formulas that are needless Tab stops": shown(".math, mjx-container")
        .filter((formula) => formula.tabIndex >= 0 && !formula.matches(".scrolls"))
        .map(described),
    }),

    paper: () => ({
      "dark on paper": getComputedStyle(article).color.match(/\d+/g).filter((level) => level > 99),
      "left off the paper": all(".fold > :not(summary, span), .olp-check, .cell_output > img")
        .filter((part) => !isShown(part) && !part.closest(".on-phone, .off-phone"))
        .map(described),
      "not typeset on paper": shown(".math:not(:has(mjx-container))").map(described),
      "cut off on paper": cutOff().map(described),
      "controls on paper": [...document.querySelectorAll("button, input, .run-live, .box-links")]
        .filter(isShown)
        .map(described),
      "marks that would not print": shown(".olp-check")
        .filter((chart) => getComputedStyle(chart).printColorAdjust !== "exact")
        .map(described),
      "boxes that may split": shown(".theorem, .algorithm")
        .filter((box) => getComputedStyle(box).breakInside !== "avoid")
        .map(described),
    }),
  };
})();
