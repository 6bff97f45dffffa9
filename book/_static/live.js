// JupyterLite cannot start from a file on disk. There, say what to do instead of leading nowhere.
document.addEventListener("DOMContentLoaded", () => {
  const line = document.querySelector(".run-live");
  if (!line || location.protocol !== "file:") return;
  line.querySelector("a").removeAttribute("href");
  for (const note of line.querySelectorAll("span")) note.hidden = !note.hidden;
});
