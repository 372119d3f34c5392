// The table, which holds one page of its rows at a time.
const [PAGE, MOST_PRINTED] = [50, 500];
const units = columns[0].cells.map((_, at) => at);
const hasDetails = Boolean(pairing || data.details.length || data.views.length);
const counted = (count) => count.toLocaleString("en");
let sorted = units, shown = units, page = 0;

function toggleDetails(row, opener, unit) {
  const opening = opener.getAttribute("aria-expanded") === "false";
  opener.setAttribute("aria-expanded", opening);
  if (!opening) return row.nextSibling.remove();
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
    for (const { cells, kind } of columns) add(row, "td", cells[unit], kind);
    if (!hasDetails) continue;
    row.firstChild.replaceChildren();
    const opener = add(row.firstChild, "button", columns[0].cells[unit]);
    opener.setAttribute("aria-expanded", false);
    row.onclick = () => toggleDetails(row, opener, unit);
  }
}

function draw() {
  const [first, last] = [page * PAGE, Math.min((page + 1) * PAGE, shown.length)];
  fill(shown.slice(first, last));
  const position = `${counted(first + 1)}–${counted(last)} of ${counted(shown.length)}`;
  byId("position").textContent = shown.length ? position : "no match";
  byId("previous").disabled = page === 0;
  byId("next").disabled = last === shown.length;
}

// Rows of that name come first, and then those that mention it, as a peer or a group.
function filter() {
  const query = byId("search").value.trim().toLowerCase();
  const holds = (unit) => ({ cells }) => cells[unit].toLowerCase().includes(query);
  const words = columns.filter(({ kind }) => kind === "text" || kind === "portfolio");
  const named = (unit) => holds(unit)(columns[0]);
  shown = [...sorted.filter(named), ...sorted.filter((unit) => !named(unit) && words.some(holds(unit)))];
  page = 0;
  draw();
}

// Numbers sort as they are shown, and words and blanks after them.
function comparison({ cells, kind }) {
  if (kind !== "number") {
    const collator = new Intl.Collator(undefined, { numeric: true });
    return (a, b) => collator.compare(cells[a], cells[b]);
  }
  const values = cells.map((cell) => ({ "<1": 0.99999, ">1": 1.00001 })[cell] ?? Number(cell.replaceAll(",", "")));
  const keys = values.map((value) => (Number.isNaN(value) ? Number.MAX_VALUE : value));
  return (a, b) => keys[a] - keys[b];
}

const headings = add(byId("units").tHead, "tr");
for (const column of columns) {
  const heading = add(headings, "th", undefined, column.kind);
  heading.scope = "col";
  add(heading, "button", column.name).onclick = () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of headings.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const compare = comparison(column);
    sorted = [...units].sort((a, b) => sign * compare(a, b));
    filter();
  };
}
if (hasDetails) byId("hint").textContent = "A heading sorts, and a row opens its details.";
byId("search").oninput = filter;
byId("previous").onclick = () => { page -= 1; draw(); };
byId("next").onclick = () => { page += 1; draw(); };
addEventListener("beforeprint", () => {
  const rows = shown.slice(0, MOST_PRINTED);
  if (shown.length > PAGE) fill(rows);
  byId("printed").textContent = `${counted(rows.length)} of ${counted(units.length)} rows are printed.`;
});
addEventListener("afterprint", () => shown.length > PAGE && draw());
draw();
