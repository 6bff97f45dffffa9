// Better results, ranks and excerpts for Sphinx's search.
document.addEventListener("DOMContentLoaded", () => {
  if (!window.olpMentions) return; // Only the search page has it: see tools/extensions/search.py.
  const EXCERPT_LETTERS = 260;
  const FORMULA_LETTERS = 8; // What a formula counts for.
  const WORDS_BEFORE_HIT = 20;
  const STATEMENT = /\b(assumption|claim|corollary|definition|lemma|proposition|theorem)s? (\d+)\b/g;

  const plain = (text) => text.toLowerCase().replace(/\s+/g, " ").trim();
  const query = plain(new URLSearchParams(location.search).get("q") ?? "");

  // "Lemma 5 and Theorem 1" gives ["lemma-5", "theorem-1"].
  function statementsIn(text) {
    return [...plain(text).matchAll(STATEMENT)].map(([, kind, number]) => `${kind}-${number}`);
  }

  // Sphinx ignores numbers, so it takes "Lemma 12" for "lemma". Keep only the pages that mention
  // each statement asked for, and only the sections whose headings do.
  const searchAll = Search._performSearch;
  Search._performSearch = (...terms) => searchAll(...terms).filter(([page, title, anchor]) => {
    const mentioned = anchor ? statementsIn(title) : olpMentions[page] ?? [];
    return statementsIn(query).every((statement) => mentioned.includes(statement));
  });

  // Sphinx ranks a section called "Lemma 5", or a page called "Installing", no higher than a page
  // with the word in any heading.
  Scorer.score = ([, title, anchor, description, score]) => {
    const isInHeading = !description && score >= Scorer.title;
    if (isInHeading && anchor) return 10 * score;
    if (isInHeading && plain(title).includes(query)) return 20 * score;
    return score;
  };

  // Sphinx cuts its excerpt from all of a page's text, buttons and LaTeX included. Ours is a
  // paragraph, cut between formulas, and typeset.
  Search.makeSearchSummary = (html, keywords, anchor) => {
    const hasKeyword = (text) => [...keywords].some((word) => text.toLowerCase().includes(word));
    const page = new DOMParser().parseFromString(html, "text/html");
    const part = page.getElementById(anchor.slice(1)) ?? page.querySelector("article");
    const controls = part.querySelectorAll(".run-live, .box-links, .algebra-mark, summary");
    for (const control of controls) control.remove();

    const blocks = [...part.querySelectorAll("p, div.math, pre")];
    const best = anchor ? startOfBox(part) : bestMatch(blocks, hasKeyword);
    const pieces = piecesFrom(best ?? blocks[0], blocks);
    const isHit = (piece) => typeof piece === "string" && hasKeyword(piece);
    const excerpt = excerptAround(anchor ? 0 : pieces.findIndex(isHit), pieces);
    setTimeout(() => olpTypeset(excerpt)); // Once Sphinx has put it on the page.
    return excerpt;
  };

  function startOfBox(section) {
    return section.querySelector(":scope > .theorem p, :scope > .algorithm p");
  }

  function bestMatch(blocks, hasKeyword) {
    const paragraphs = blocks.filter((block) => block.matches("p"));
    const listings = blocks.filter((block) => block.matches("pre"));
    const withQuery = paragraphs.find((block) => plain(block.textContent).includes(query));
    return withQuery ?? [...paragraphs, ...listings].find((block) => hasKeyword(block.textContent));
  }

  // The words and formulas of a block, and of the later blocks that have the same parent.
  function piecesFrom(first, blocks) {
    const later = blocks.slice(blocks.indexOf(first));
    const siblings = later.filter((block) => block.parentNode === first.parentNode);
    return siblings.flatMap((block) => [...piecesOf(block), " "]);
  }

  function piecesOf(node) {
    if (node.nodeType === Node.TEXT_NODE) return node.data.split(/(?<=\s)(?=\S)/);
    if (node.matches?.(".math")) return [inlineFormula(node.textContent)];
    return [...node.childNodes].flatMap(piecesOf);
  }

  function inlineFormula(source) {
    const latex = source
      .trim()
      .replace(/^\\[([]|\\[)\]]$/g, "") // The delimiters, \( \) or \[ \].
      .replace(/\\tag\{.*?\}/g, "")
      .replace(/\\(begin|end)\{split\}/g, "\\$1{aligned}");
    const formula = document.createElement("span");
    formula.className = "math nohighlight";
    formula.textContent = `\\(${latex}\\)`;
    return formula;
  }

  function excerptAround(hit, pieces) {
    const isNearStart = hit <= 1.5 * WORDS_BEFORE_HIT;
    const start = isNearStart ? 0 : hit - WORDS_BEFORE_HIT;
    let end = start;
    let letters = 0;
    while (end < pieces.length && letters < EXCERPT_LETTERS) {
      letters += pieces[end].length ?? FORMULA_LETTERS;
      end += 1;
    }
    const excerpt = document.createElement("p");
    excerpt.className = "context";
    if (start > 0) excerpt.append("…");
    excerpt.append(...pieces.slice(start, end));
    if (end < pieces.length) excerpt.append("…");
    return excerpt;
  }
});
