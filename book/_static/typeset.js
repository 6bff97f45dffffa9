// Typeset mathematics that a script has added. A page with none of its own has no MathJax yet.
{
  const source = new URL("mathjax/tex-chtml.js", document.currentScript.src);
  const loaded = new Promise((resolve) => addEventListener("load", resolve));
  let queue; // MathJax does one job at a time.

  async function start() {
    await loaded;
    if (!window.MathJax) {
      window.MathJax = { startup: { typeset: false } };
      await new Promise((onload) => {
        document.head.append(Object.assign(document.createElement("script"), { src: source, onload }));
      });
    }
    await MathJax.startup.promise;
  }

  window.olpTypeset = async (element) => {
    if (!element.querySelector(".math")) return;
    queue = (queue ?? start()).then(() => MathJax.typesetPromise([element]));
    await queue;
    for (const formula of element.querySelectorAll("mjx-container")) formula.tabIndex = -1;
  };
}
