// Jupyter takes a link to a page of the book for one of the reader's own files.
const site = new URL("../../", import.meta.url).href;
const files = new URL("../files/", import.meta.url).href;

function mendLink(event) {
  const link = event.target.closest?.(".jp-RenderedMarkdown a");
  const isToPage = link?.href.startsWith(site) && link.pathname.endsWith(".html") && !link.search;
  if (!isToPage) return;
  link.href = link.href.replace(files, site);
  link.target = "_blank";
  event.stopPropagation();
}

export function leadLinksToTheBook() {
  addEventListener("pointerover", mendLink, { capture: true });
  addEventListener("click", mendLink, { capture: true });
}
