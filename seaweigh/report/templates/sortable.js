"use strict";
// A click on a heading sorts its table: numbers from the largest, and words from A.
for (const table of document.querySelectorAll("table.sortable")) {
  const headings = [...table.tHead.rows[0].cells], body = table.tBodies[0];
  headings.forEach((heading, column) => heading.querySelector("button").addEventListener("click", () => {
    const text = row => row.cells[column].textContent;
    const number = row => text(row) === "no limit" ? Number.MAX_VALUE : Number(text(row).replaceAll(",", ""));
    const words = heading.classList.contains("left"), was = heading.getAttribute("aria-sort");
    const rising = was ? was === "descending" : words;
    const order = words ? (a, b) => text(a).localeCompare(text(b), "en", {numeric: true}) : (a, b) => number(a) - number(b);
    body.append(...[...body.rows].sort((a, b) => rising ? order(a, b) : order(b, a)));
    headings.forEach(each => each.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", rising ? "ascending" : "descending");
  }));
}
