// Finding and sorting trips on the morning page.
"use strict";

const table = document.getElementById("trips");
const rows = [...table.tBodies[0].rows];
const headers = [...table.tHead.rows[0].cells];
const collator = new Intl.Collator(undefined, { numeric: true });

document.getElementById("filter").addEventListener("input", (event) => {
  const wanted = event.target.value.trim().toLowerCase();
  for (const row of rows) row.hidden = !row.cells[0].dataset.key.toLowerCase().includes(wanted);
});

function sortBy(header) {
  const before = header.getAttribute("aria-sort");
  // Numbers start with the largest, since those are the trips to look at.
  const descending = before ? before === "ascending" : header.classList.contains("n");
  const key = (row) => row.cells[header.cellIndex].dataset.key;
  rows.sort((a, b) => (descending ? -1 : 1) * collator.compare(key(a), key(b)));
  table.tBodies[0].append(...rows);
  for (const other of headers) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", descending ? "descending" : "ascending");
}

for (const header of headers) {
  header.querySelector("button")?.addEventListener("click", () => sortBy(header));
}
