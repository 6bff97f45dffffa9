// Pointing at, focusing or tapping a link to a statement shows its box, from boxes.js, in place.
{
  const site = new URL("..", document.currentScript.src).href;
  const GAP = 8;
  let link, preview, timer, firstTap;

  const address = (a) => new URL(a.href.baseVal ?? a.href, location.href); // In SVG, an object.

  function boxOf(a) {
    if (!a || a.matches(".headerlink")) return;
    const { pathname, hash } = address(a);
    const page = new URL(pathname, address(a)).href;
    const boxes = page.startsWith(site) && window.olpBoxes?.[page.slice(site.length) + hash];
    if (!boxes) return;
    const said = a.textContent.toLowerCase().replace(/\s+/g, " ");
    return boxes.find(({ name }) => name && (said.includes(name) || name.includes(said))) ?? boxes[0];
  }

  function citation({ target }) {
    const a = target.closest?.("article a[*|href]");
    return boxOf(a) ? a : null;
  }

  async function show(a) {
    clearTimeout(timer);
    if (a === link) return;
    hide();
    const { heading, chapter, box } = boxOf(a);
    const made = Object.assign(document.createElement("div"), { id: "olp-preview", role: "tooltip" });
    made.innerHTML = `<p><a tabindex="-1">${heading}</a> <span></span></p><div>${box}</div>`;
    made.querySelector("a").href = address(a);
    made.querySelector("a + span").textContent = chapter;
    made.style.visibility = "hidden";
    document.querySelector("main").append(made);
    [link, preview] = [a, made];
    await olpTypeset(made);
    if (preview !== made) return;
    a.setAttribute("aria-describedby", made.id);
    place();
    made.style.visibility = "";
  }

  function hide() {
    clearTimeout(timer);
    link?.removeAttribute("aria-describedby");
    preview?.remove();
    link = preview = undefined;
  }

  // Under the link if it fits there, and otherwise on the side with more room.
  function place() {
    if (!preview) return;
    const { top, bottom, left } = link.getBoundingClientRect();
    const { clientWidth, clientHeight } = document.documentElement;
    const [above, below] = [top - 2 * GAP, clientHeight - bottom - 2 * GAP];
    const wanted = preview.offsetHeight + preview.lastChild.scrollHeight - preview.lastChild.clientHeight;
    const under = wanted <= below || below >= above;
    Object.assign(preview.style, {
      maxHeight: `${under ? below : above}px`,
      top: under ? `${bottom + GAP}px` : "",
      bottom: under ? "" : `${clientHeight - top + GAP}px`,
      left: `${Math.max(GAP, Math.min(left - 40, clientWidth - preview.offsetWidth - GAP))}px`,
    });
  }

  function later(action, milliseconds) {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  }

  // The delays let the pointer pass over a link, or travel from it into the preview.
  addEventListener("pointerover", (event) => {
    if (event.pointerType === "touch") return;
    const a = citation(event);
    if (a) later(() => show(a), 120);
    else if (preview?.contains(event.target) || link === document.activeElement) clearTimeout(timer);
    else later(hide, 250);
  });

  addEventListener("focusin", (event) => {
    const a = citation(event);
    if (a) show(a);
  });

  addEventListener("focusout", (event) => {
    if (event.target === link && !preview.matches(":hover, :active")) hide();
  });

  // A finger cannot hover. So its first tap shows the box, and its second follows the link.
  addEventListener("pointerdown", (event) => {
    const a = citation(event);
    firstTap = event.pointerType === "touch" && a !== link ? a : null;
    if (a !== link && !preview?.contains(event.target)) hide();
  });

  addEventListener("click", (event) => {
    if (firstTap && firstTap === citation(event)) {
      event.preventDefault();
      show(firstTap);
    } else if (event.target.closest?.("a")) hide();
    firstTap = null;
  });

  addEventListener("keydown", (event) => {
    if (event.key === "Escape") hide();
    const box = preview?.lastChild;
    const step = { ArrowDown: 40, ArrowUp: -40 }[event.key];
    if (step && link === document.activeElement && box.scrollHeight > box.clientHeight) {
      event.preventDefault();
      box.scrollTop += step;
    }
  });

  for (const kind of ["scroll", "resize"]) addEventListener(kind, place, { passive: true });
}
