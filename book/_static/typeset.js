// Typeset mathematics that a script has added. A page with none of its own has no MathJax yet.
{
  const mathJaxAddress = new URL("mathjax/tex-chtml.js", document.currentScript.src);
  const pageLoaded = new Promise((resolve) => addEventListener("load", resolve));
  let lastJob; // MathJax does one job at a time.

  function loadScript(address) {
    return new Promise((resolve) => {
      const script = document.createElement("script");
      script.src = address;
      script.onload = resolve;
      document.head.append(script);
    });
  }

  async function startMathJax() {
    await pageLoaded;
    if (!window.MathJax) {
      window.MathJax = {
        startup: { typeset: false },
        options: { menuOptions: { settings: { inTabOrder: false } } },
      };
      await loadScript(mathJaxAddress);
    }
    await MathJax.startup.promise;
  }

  window.olpTypeset = async (element) => {
    if (element.querySelector(".math")) {
      lastJob ??= startMathJax();
      lastJob = lastJob.then(() => MathJax.typesetPromise([element]));
    }
    await lastJob;
    olpFit(element);
  };
}
