// Bars at the foot of the page, one for each subject.
const bars = document.createElement("div");
bars.id = "olp-notices";
document.documentElement.append(bars); // Jupyter owns the body.

// Each part is some text, which stays text, or an element.
export function showNotice(id, ...parts) {
  let bar = document.getElementById(id);
  if (!bar) {
    bar = document.createElement("p");
    bar.id = id;
    bar.setAttribute("role", "status");
    bars.append(bar);
  }
  bar.replaceChildren(...parts);
  bar.hidden = false;
}

export function hideNotice(id) {
  const bar = document.getElementById(id);
  if (bar) bar.hidden = true;
}

export function button(label, action) {
  const element = document.createElement("button");
  element.textContent = label;
  element.addEventListener("click", action);
  return element;
}

export function closeButton(id, label = "Close") {
  return button(label, () => hideNotice(id));
}
