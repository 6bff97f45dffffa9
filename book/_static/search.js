// Better ranks and excerpts for Sphinx's search.
document.addEventListener("DOMContentLoaded", () => {
  if (!window.Scorer) return;
  const EXCERPT = 260;
  const plain = (text) => text.toLowerCase().replace(/\s+/g, " ").trim();
  const query = plain(new URLSearchParams(location.search).get("q") ?? "");

  // Sphinx ranks a section called "Lemma 5", or a page called "Installing", no higher than a page
  // with the word in any heading.
  Scorer.score = ([, title, anchor, description, score]) => {
    if (description || score < Scorer.title) return score;
    return anchor ? 10 * score : plain(title).includes(query) ? 20 * score : score;
  };

  // Sphinx cuts its excerpt from all of a page's text, buttons and LaTeX included. Ours is a
  // paragraph, cut between formulas, and typeset.
  Search.makeSearchSummary = (html, keywords, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    const part = page.getElementById(anchor.slice(1)) ?? page.querySelector("article");
    for (const other of part.querySelectorAll(".run-live, summary, .algebra-mark")) other.remove();
    const blocks = [...part.querySelectorAll("p, div.math, pre")];
    const holds = (text) => [...keywords].some((word) => text.toLowerCase().includes(word));
    const first = anchor
      ? part.querySelector(":scope > .theorem p, :scope > .algorithm p")
      : blocks.find((block) => block.matches("p") && plain(block.textContent).includes(query)) ??
        blocks.find((block) => block.matches("p") && holds(block.textContent)) ??
        blocks.find((block) => block.matches("pre") && holds(block.textContent));
    const start = Math.max(blocks.indexOf(first), 0);
    const following = blocks.slice(start + 1).filter((b) => b.parentNode === blocks[start].parentNode);
    const pieces = [blocks[start] ?? [], following].flat().flatMap((block) => [...split(block), " "]);

    const hit = anchor ? 0 : pieces.findIndex((piece) => typeof piece === "string" && holds(piece));
    const from = hit > 30 ? hit - 20 : 0;
    const excerpt = Object.assign(document.createElement("p"), { className: "context" });
    let [to, length] = [from, 0];
    while (to < pieces.length && length < EXCERPT) length += pieces[to++].length ?? 8;
    excerpt.append(from ? "…" : "", ...pieces.slice(from, to), to < pieces.length ? "…" : "");
    setTimeout(() => olpTypeset(excerpt)); // Once Sphinx has put it on the page.
    return excerpt;
  };

  // A node's words, and its formulas, each set for a line of text.
  function split(node) {
    if (node.nodeType === Node.TEXT_NODE) return node.data.split(/(?<=\s)(?=\S)/);
    if (!node.matches?.(".math")) return [...node.childNodes].flatMap(split);
    const tex = node.textContent.trim().replace(/^\\[([]|\\[)\]]$|\\tag\{.*?\}/g, "");
    const textContent = `\\(${tex.replace(/\\(begin|end)\{split\}/g, "\\$1{aligned}")}\\)`;
    return [Object.assign(document.createElement("span"), { className: "math nohighlight", textContent })];
  }
});
