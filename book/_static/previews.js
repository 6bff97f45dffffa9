// Pointing at, focusing or tapping a link to a statement or a named equation shows it in place.
// The statements and equations come from boxes.js: see tools/extensions/previews.py.
{
  const site = new URL("..", document.currentScript.src).href;
  const GAP = 8; // Pixels around the preview.
  const INDENT = 40; // Pixels by which the preview starts to the left of its link.
  const SCROLL_STEPS = { ArrowDown: 40, ArrowUp: -40 };
  // Milliseconds that let the pointer pass over a link, or travel from it into the preview.
  const SHOW_DELAY = 120;
  const HIDE_DELAY = 250;

  let shownLink; // The link whose preview is open.
  let preview;
  let timer;
  let firstTappedLink;

  function addressOf(link) {
    const href = link.href.baseVal ?? link.href; // In SVG, href is an object.
    return new URL(href, location.href);
  }

  function entriesAt(address) {
    const page = new URL(address.pathname, address).href;
    if (!page.startsWith(site)) return [];
    return window.olpBoxes?.[page.slice(site.length) + address.hash] ?? [];
  }

  // The entry that the link's words name, or else the first box of the section that it leads to.
  function entryFor(link) {
    const entries = entriesAt(addressOf(link));
    const words = link.textContent.toLowerCase().replace(/\s+/g, " ");
    const isNamed = ({ name }) => name && (words.includes(name) || name.includes(words));
    return entries.find(isNamed) ?? entries.find(({ kind }) => kind === "box");
  }

  // The link at which an event happened, if it has a preview.
  function citationAt(event) {
    const link = event.target.closest?.("article a[*|href]:not(.headerlink, .box-links a)");
    return link && entryFor(link) ? link : null;
  }

  function makePreview(link) {
    const { heading, chapter, box } = entryFor(link);
    const element = document.createElement("div");
    element.id = "olp-preview";
    element.role = "tooltip";
    element.innerHTML = `<p><a tabindex="-1">${heading}</a> <span></span></p><div>${box}</div>`;
    element.querySelector("a").href = addressOf(link);
    element.querySelector("a + span").textContent = chapter;
    return element;
  }

  async function show(link) {
    clearTimeout(timer);
    if (link === shownLink) return;
    hide();
    const element = makePreview(link);
    element.style.visibility = "hidden";
    document.querySelector("main").append(element);
    shownLink = link;
    preview = element;
    await olpTypeset(element);
    if (preview !== element) return; // The reader has moved on meanwhile.
    link.setAttribute("aria-describedby", element.id);
    place();
    element.style.visibility = "";
  }

  function hide() {
    clearTimeout(timer);
    shownLink?.removeAttribute("aria-describedby");
    preview?.remove();
    shownLink = undefined;
    preview = undefined;
  }

  // Under the link if it fits there, and otherwise on the side with more room.
  function place() {
    if (!preview) return;
    const link = shownLink.getBoundingClientRect();
    const { clientWidth, clientHeight } = document.documentElement;
    const roomAbove = link.top - 2 * GAP;
    const roomBelow = clientHeight - link.bottom - 2 * GAP;
    const body = preview.lastChild;
    const fullHeight = preview.offsetHeight + body.scrollHeight - body.clientHeight;
    if (fullHeight <= roomBelow || roomBelow >= roomAbove) {
      preview.style.maxHeight = `${roomBelow}px`;
      preview.style.top = `${link.bottom + GAP}px`;
      preview.style.bottom = "";
    } else {
      preview.style.maxHeight = `${roomAbove}px`;
      preview.style.top = "";
      preview.style.bottom = `${clientHeight - link.top + GAP}px`;
    }
    const rightmost = clientWidth - preview.offsetWidth - GAP;
    preview.style.left = `${Math.max(GAP, Math.min(link.left - INDENT, rightmost))}px`;
  }

  function later(action, milliseconds) {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  }

  addEventListener("pointerover", (event) => {
    if (event.pointerType === "touch") return;
    const link = citationAt(event);
    const isInUse = preview?.contains(event.target) || shownLink === document.activeElement;
    if (link) later(() => show(link), SHOW_DELAY);
    else if (isInUse) clearTimeout(timer);
    else later(hide, HIDE_DELAY);
  });

  addEventListener("focusin", (event) => {
    const link = citationAt(event);
    if (link) show(link);
  });

  addEventListener("focusout", (event) => {
    if (event.target === shownLink && !preview.matches(":hover, :active")) hide();
  });

  // A finger cannot hover. So its first tap shows the box, and its second follows the link.
  addEventListener("pointerdown", (event) => {
    const link = citationAt(event);
    const isElsewhere = link !== shownLink;
    firstTappedLink = event.pointerType === "touch" && isElsewhere ? link : null;
    if (isElsewhere && !preview?.contains(event.target)) hide();
  });

  addEventListener("click", (event) => {
    if (firstTappedLink && firstTappedLink === citationAt(event)) {
      event.preventDefault();
      show(firstTappedLink);
    } else if (event.target.closest?.("a")) {
      hide();
    }
    firstTappedLink = null;
  });

  addEventListener("keydown", (event) => {
    if (event.key === "Escape") hide();
    const step = SCROLL_STEPS[event.key];
    if (!step || shownLink !== document.activeElement) return;
    const body = preview.lastChild;
    if (body.scrollHeight > body.clientHeight) {
      event.preventDefault();
      body.scrollTop += step;
    }
  });

  addEventListener("scroll", place, { passive: true });
  addEventListener("resize", place);
}
