// Mend what a screen reader makes of the theme's buttons.
document.addEventListener("DOMContentLoaded", () => {
  // These have no name.
  for (const toggle of document.querySelectorAll(".bd-docs-nav summary")) {
    toggle.ariaLabel = `Pages under ${toggle.closest("li").querySelector("a").textContent}`;
  }
  // A button's label must hold all the words inside it.
  document.querySelector(".search-button-field")?.removeAttribute("aria-label");
});
