// A page with hundreds of folded formulas loads slowly. Inside `div.on-demand`, each formula is
// typeset only when its fold is opened, or the page is printed.
{
  // Takes the LaTeX out of a fold, and returns a function that puts it back, once.
  function holdBack(fold) {
    const formulas = fold.querySelectorAll(".math");
    const held = new Map([...formulas].map((formula) => [formula, formula.firstChild]));
    for (const latex of held.values()) latex.remove();
    return () => {
      for (const [formula, latex] of held) formula.append(latex);
      held.clear();
    };
  }

  function deferFormulas() {
    for (const fold of document.querySelectorAll(".on-demand details")) {
      const putBack = holdBack(fold);
      fold.addEventListener("toggle", () => {
        putBack();
        olpTypeset(fold);
      }, { once: true });
      addEventListener("beforeprint", () => {
        putBack();
        MathJax.typeset([fold]); // Printing waits for no promise.
      }, { once: true });
    }
  }

  // The first change of state comes just before MathJax's own script runs.
  document.addEventListener("readystatechange", deferFormulas, { once: true });
}
