// Step through a deck from its start. List each slide that shows an answer too soon, or from which
// the focus can reach something that is not showing. `answers` maps a title to words of an answer.
(answers) => {
  const faults = new Set();
  const controls = document.querySelectorAll(".slides :is(a, button, input, summary, [tabindex])");
  const isShown = (node) => node.checkVisibility({ visibilityProperty: true });

  // The text that the class sees, with a letter for each formula.
  function shownText(node) {
    if (node.nodeType === Node.TEXT_NODE) return node.data;
    if (node.nodeType !== Node.ELEMENT_NODE || !isShown(node)) return "";
    if (node.matches("mjx-container")) return "x";
    return [...node.childNodes].map(shownText).join("");
  }

  // After a question in the slide's own words, only choices or another question may appear with it.
  function answeredAtOnce(step) {
    const own = [...step.children].filter((part) => !part.matches("ol, ul, .theorem, .algorithm, p:has(.address)"));
    const parts = own.map((part) => (part.matches("img, .output") ? "figure." : shownText(part)));
    const text = step.matches("span") ? "" : parts.join(" ").trim();
    return text.includes("?") && !text.endsWith("?");
  }

  for (const [index, slide] of Reveal.getSlides().entries()) {
    const title = slide.firstChild.textContent;
    const say = (fault) => faults.add(`${index + 1}. ${title}: ${fault}`);
    if (Reveal.getCurrentSlide() !== slide) say("is not reached by stepping");
    if (slide.querySelector(".fragment.visible")) say("opens with a later step");
    if (title in answers && shownText(slide).includes(answers[title])) say("opens with its answer");
    if ([...slide.querySelectorAll(".olp-slider input")].some((slider) => slider.value !== "0")) {
      say("opens with its slider moved");
    }
    if ([...slide.querySelectorAll("olp-prices svg:not(.offers)")].some(isShown)) say("opens with the least bound");

    let steps = [...slide.querySelectorAll(":scope > .columns > div")];
    for (;;) {
      if (steps.some(answeredAtOnce)) say("shows a question together with its answer");
      if (!Reveal.availableFragments().next) break;
      Reveal.next();
      steps = [...slide.querySelectorAll(".current-fragment")];
    }

    for (const control of controls) {
      if (slide.contains(control)) continue;
      control.focus({ preventScroll: true });
      if (document.activeElement === control) say("lets the focus onto another slide");
    }
    Reveal.next();
  }
  return [...faults];
}
