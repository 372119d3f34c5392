// The table, which holds one page of its rows at a time.
const [PAGE, MOST_PRINTED] = [50, 500];
// In pixels: the least width of a folded cell, and the widest table on screen that A4 has room for.
const [FOLDED_CELL, PRINTED_WIDTH] = [100, 780];
const units = columns[0].cells.map((_, at) => at);
const hasDetails = Boolean(pairing || data.details.length || data.views.length);
const counted = (count) => count.toLocaleString("en");
const opened = new Set(); // A row stays open when the table is drawn again, as it is for printing.
let sorted = units, shown = units, page = 0, query = "";

function showDetails(row, opener, unit) {
  opener.setAttribute("aria-expanded", opened.has(unit));
  if (row.nextSibling?.className === "details") row.nextSibling.remove();
  if (!opened.has(unit)) return;
  const details = add(row.parentNode, "tr", undefined, "details");
  const cell = add(details, "td");
  cell.colSpan = columns.length;
  addDetails(add(cell, "div"), unit);
  row.after(details);
}

function fill(rows) {
  const body = byId("units").tBodies[0];
  body.replaceChildren();
  for (const unit of rows) {
    const row = add(body, "tr", undefined, "unit");
    for (const { name, cells, kind } of columns) add(row, "td", cells[unit], kind).dataset.heading = name;
    if (!hasDetails) continue;
    row.firstChild.replaceChildren();
    const opener = add(row.firstChild, "button", columns[0].cells[unit]);
    showDetails(row, opener, unit);
    row.onclick = () => {
      if (!opened.delete(unit)) opened.add(unit);
      showDetails(row, opener, unit);
    };
  }
}

// A table that is wider than its `room`, in pixels, folds each row into several lines.
function foldToFit(room) {
  const table = byId("units");
  table.className = "narrowest";
  const isTooWide = table.offsetWidth > room;
  const narrow = columns.filter(({ kind }) => kind !== "portfolio").length;
  const across = Math.max(1, Math.min(narrow, Math.floor(room / FOLDED_CELL)));
  table.className = isTooWide ? (across < narrow ? "folded labelled" : "folded") : "";
  table.style.setProperty("--across", across);
}
const fitTheScreen = () => foldToFit(byId("units").parentNode.clientWidth);

function draw() {
  const [first, last] = [page * PAGE, Math.min((page + 1) * PAGE, shown.length)];
  fill(shown.slice(first, last));
  fitTheScreen();
  const position = `${counted(first + 1)}–${counted(last)} of ${counted(shown.length)}`;
  byId("position").textContent = shown.length ? position : "no match";
  byId("previous").disabled = page === 0;
  byId("next").disabled = last === shown.length;
}

function filter() {
  query = byId("search").value;
  shown = found(sorted, query);
  page = 0;
  draw();
}

// The new page is read from its top. A button that is disabled would drop the focus.
function turnPage(step, pressed, other) {
  page += step;
  draw();
  if (pressed.disabled) other.focus({ preventScroll: true });
  byId("results").scrollIntoView();
}

const headings = add(byId("units").tHead, "tr");
for (const column of columns) {
  const heading = add(headings, "th", undefined, column.kind);
  heading.scope = "col";
  add(heading, "button", column.name).onclick = () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of headings.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    sorted = sortedBy(units, column, sign);
    filter();
  };
}
if (hasDetails) byId("hint").textContent = "A heading sorts, and a row opens its details.";
byId("search").oninput = filter;
byId("previous").onclick = () => turnPage(-1, byId("previous"), byId("next"));
byId("next").onclick = () => turnPage(1, byId("next"), byId("previous"));
// After Back, the browser fills the search box again without an input event.
addEventListener("pageshow", () => setTimeout(() => byId("search").value !== query && filter()));
addEventListener("beforeprint", () => {
  const rows = shown.filter((unit, at) => at < MOST_PRINTED || opened.has(unit));
  fill(rows);
  foldToFit(PRINTED_WIDTH);
  byId("printed").textContent = `${counted(rows.length)} of ${counted(units.length)} rows are printed.`;
});
addEventListener("afterprint", draw);
// A phone also resizes while it scrolls, in height only.
let windowWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth === windowWidth || matchMedia("print").matches) return;
  windowWidth = innerWidth;
  fitTheScreen();
});
draw();
