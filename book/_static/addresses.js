{
  const site = new URL("..", document.currentScript.src).href;

  // An old address of a section that has moved: see tools/extensions/addresses.py.
  function follow() {
    const moved = document.getElementById(location.hash.slice(1))?.dataset.movedTo;
    if (moved) location.replace(moved);
  }
  addEventListener("hashchange", follow);

  document.addEventListener("DOMContentLoaded", () => {
    follow();
    // Only the browser knows for certain where the site, and so its wheel, has been put.
    for (const command of document.querySelectorAll("#installing-olp pre")) {
      if (command.textContent.includes("SITE/")) {
        command.textContent = command.textContent.replaceAll("SITE/", () => site);
      }
    }
  });
}
