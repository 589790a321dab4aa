// Sort on a click of a heading, and filter long tables. Without scripts the tables are plain.
const collator = new Intl.Collator(undefined, { numeric: true });

function compareCells(a, b) {
  const value = (text) => (text.startsWith("< ") ? 0 : Number(text));
  const difference = value(a) - value(b);
  return Number.isNaN(difference) ? collator.compare(a, b) : difference;
}

function makeSortable(table, rows) {
  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    heading.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      rows.sort((first, second) => {
        const [a, b] = [first, second].map((row) => row.cells[column].textContent);
        return (a === "") - (b === "") || sign * compareCells(a, b);
      });
      table.tBodies[0].append(...rows);
    });
  });
}

function addFilter(table, rows) {
  const box = document.createElement("input");
  box.type = "search";
  box.placeholder = box.ariaLabel = "Filter rows";
  box.addEventListener("input", () => {
    const wanted = box.value.toLowerCase();
    for (const row of rows) {
      row.hidden = ![...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted));
    }
  });
  table.parentElement.before(box);
}

for (const table of document.querySelectorAll("table")) {
  const rows = [...table.tBodies[0].rows];
  if (rows.length > 1) makeSortable(table, rows);
  if (rows.length > 12) addFilter(table, rows);
}
