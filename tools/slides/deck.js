// The slides start once the mathematics is typeset, so that print sees their final sizes.
window.MathJax = {
  chtml: { matchFontHeight: false, scale: 1.1 }, // A hidden slide has no height to match.
  options: { enableMenu: false, skipHtmlTags: { "[+]": ["aside"] } },
  startup: {
    pageReady: async () => {
      await MathJax.startup.defaultPageReady();
      await startSlides();
    },
  },
};

async function startSlides() {
  for (const formula of document.querySelectorAll("mjx-container")) formula.removeAttribute("tabindex");
  holdBackTheDualBound();
  await Reveal.initialize({
    width: 1280, height: 720, margin: 0, center: false, display: "flex",
    hash: true, slideNumber: "c/t", transition: "none", scrollActivationWidth: null,
    pdfSeparateFragments: false, pdfMaxPagesPerSlide: 1, plugins: [RevealNotes],
    keyboardCondition: (event) => !pressesButton(event),
  });
  if (Reveal.isPrintView()) return;
  rewindSliders();
  confineFocus();
  for (const event of ["slidechanged", "overviewshown", "overviewhidden", "paused", "resumed"]) {
    Reveal.on(event, confineFocus);
  }
}

// The space bar presses a button of the game, and must not also turn the slide.
function pressesButton({ key, target }) {
  return key === " " && target.matches?.("button, summary");
}

// The plot of the bound at every price shows where it is least, which the class is asked to find.
function holdBackTheDualBound() {
  for (const plot of document.querySelectorAll("olp-prices svg:not(.offers)")) {
    plot.parentNode.classList.add("fragment");
  }
}

// A chapter opens a slider on its most telling frame. A class is first asked to predict that frame.
function rewindSliders() {
  for (const slider of document.querySelectorAll(".olp-slider input")) {
    slider.value = slider.min;
    slider.dispatchEvent(new Event("input"));
  }
}

// reveal.js only makes the neighbouring slides transparent, so Tab would reach their controls.
// A slide itself stays live, since a click on it chooses it in the overview.
function confineFocus() {
  const showing = Reveal.isOverview() || Reveal.isPaused() ? null : Reveal.getCurrentSlide();
  for (const slide of Reveal.getSlides()) {
    slide.querySelector(".columns").inert = slide !== showing;
  }
  if (document.activeElement.closest("[inert]")) document.activeElement.blur();
}

// reveal.js ignores every key while an input has the focus. So an input keeps only the keys that it
// uses, and any other takes the focus away before reveal.js looks. Escape leaves any control.
const KEYS_OF_INPUT = {
  range: /^(Arrow.*|Home|End)$/,
  number: /^(Arrow.*|Home|End|\d|Backspace|Delete|Enter)$/,
};
addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (!target.closest?.(".slides")) return;
  if (key === "Escape") {
    target.blur();
    event.stopPropagation();
  } else if (target.matches("input")) {
    const isShortcut = event.ctrlKey || event.metaKey || event.altKey;
    const keeps = isShortcut || key === "Tab" || key === "Shift" || KEYS_OF_INPUT[target.type]?.test(key);
    if (!keeps) target.blur();
  }
}, { capture: true });

// After a slider has been dragged, the arrows turn the slides again.
addEventListener("pointerup", ({ target }) => {
  if (target.matches?.("[type=range]")) setTimeout(() => target.blur());
});

// A deck that was built without the site's address learns it from where it is served.
for (const link of document.querySelectorAll("a.address.unknown")) {
  if (location.protocol.startsWith("http")) {
    const address = new URL("../play", location.href);
    link.textContent = address.host + address.pathname;
    link.classList.remove("unknown");
  }
}
