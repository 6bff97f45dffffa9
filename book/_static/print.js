// Paper is white and has no folds to open. Print the page so, and then put it back as it was.
{
  const root = document.documentElement;
  let before;

  addEventListener("beforeprint", () => {
    const closed = [...document.querySelectorAll("article details:not([open])")];
    before ??= { theme: root.dataset.theme, closed };
    root.dataset.theme = "light";
    for (const fold of closed) fold.open = true;
  });

  addEventListener("afterprint", () => {
    if (!before) return;
    root.dataset.theme = before.theme;
    for (const fold of before.closed) fold.open = false;
    before = undefined;
  });
}
