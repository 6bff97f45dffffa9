// Name each cell's column, for when book.css stacks the table of verdicts on a phone.
document.addEventListener("DOMContentLoaded", () => {
  for (const cell of document.querySelectorAll("#the-verdicts td")) {
    const headings = cell.closest("table").rows[0].cells;
    cell.dataset.column = headings[cell.cellIndex].textContent.trim();
  }
});
