import { html } from "./elements.js";

const FEWEST_ROWS_TO_FILTER = 6;
const textOrder = new Intl.Collator("en", { numeric: true });

/** The number that a cell starts with, or NaN. "under 0.0001%" is 0. @param {string} text */
function leadingNumber(text) {
  return text.startsWith("under ") ? 0 : parseFloat(text.replaceAll(",", ""));
}

/**
 * Cells without a number go last, whichever way the others are sorted.
 * @param {string} a @param {string} b @param {boolean} numeric @param {number} direction
 */
function compareCells(a, b, numeric, direction) {
  if (!numeric) return direction * textOrder.compare(a, b);
  const [x, y] = [leadingNumber(a), leadingNumber(b)];
  if (Number.isNaN(x) || Number.isNaN(y)) return Number(Number.isNaN(x)) - Number(Number.isNaN(y));
  return direction * (x - y);
}

/** Each heading becomes a button that sorts by its column, and then the other way. @param {HTMLTableElement} table */
function makeSortable(table) {
  const headings = [...table.rows[0].cells];
  const body = table.tBodies[0];
  headings.forEach((heading, column) => {
    const button = html("button", { title: "Sort by this column" }, heading.textContent);
    heading.replaceChildren(button);
    button.addEventListener("click", () => {
      const direction = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = direction > 0 ? "ascending" : "descending";
      const numeric = heading.classList.contains("number");
      const text = (/** @type {HTMLTableRowElement} */ row) => row.cells[column].textContent;
      body.append(...[...body.rows].sort((a, b) => compareCells(text(a), text(b), numeric, direction)));
    });
  });
}

/**
 * A box that keeps the rows with all its words. Columns of figures are not searched, as nearly any digit is in them.
 * @param {HTMLTableElement} table
 */
function filterFor(table) {
  const rows = [...table.tBodies[0].rows];
  const texts = rows.map((row) =>
    [...row.querySelectorAll("td:not(.number)")].map((cell) => cell.textContent.toLowerCase()).join(" "),
  );
  const box = html("input", { type: "search", placeholder: "Filter rows", "aria-label": "Filter rows" });
  const count = html("output");
  const apply = () => {
    const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
    rows.forEach((row, k) => (row.hidden = !words.every((word) => texts[k].includes(word))));
    const all = `${rows.length.toLocaleString("en-US")} rows`;
    const kept = rows.filter((row) => !row.hidden).length;
    count.textContent = words.length > 0 ? `${kept} of ${all} match "${box.value}"` : all;
  };
  box.addEventListener("input", apply);
  apply();
  return html("div", { class: "filter" }, box, count);
}

/** @param {Element} frame what scrolls, around the table */
export function makeInteractive(frame) {
  const table = frame.querySelector("table");
  if (!table || table.tBodies[0].rows.length < 2) return;
  makeSortable(table);
  if (table.tBodies[0].rows.length >= FEWEST_ROWS_TO_FILTER) frame.before(filterFor(table));
}
