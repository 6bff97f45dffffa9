// A page with hundreds of folded formulas loads slowly. Inside `div.on-demand`, each waits for its fold to open.
document.addEventListener("readystatechange", () => { // Just before MathJax's own script runs.
  for (const fold of document.querySelectorAll(".on-demand details")) {
    const waiting = [...fold.querySelectorAll(".math")].map((formula) => [formula, formula.firstChild]);
    for (const [, source] of waiting) source.remove();
    const typeset = () => {
      for (const [formula, source] of waiting) formula.append(source);
      olpTypeset(fold);
    };
    fold.addEventListener("toggle", typeset, { once: true });
  }
}, { once: true });
