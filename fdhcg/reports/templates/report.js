"use strict";
// Text reaches the page through textContent only, so no name is ever read as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const units = data.units.map((cells) => Object.fromEntries(data.columns.map((name, at) => [name, cells[at]])));
const PAGE = 50;
const unusual = units.some((unit) => unit.status !== "optimal");
const columns = [
  ["dmu", "unit"], ["score", "score", true],
  data.orientation === "output" && ["efficiency", "efficiency", true],
  unusual && ["bound", "bound", true], unusual && ["status", "status"],
  ["super_score", "super", true], ["fdh", "FDH", true], ["vrs", "VRS", true], ["crs", "CRS", true],
  ["efficiency_class", "class"], ["peers", "portfolio"],
].filter((column) => column && data.columns.includes(column[0]));
const collator = new Intl.Collator(undefined, { numeric: true });
const byId = (id) => document.getElementById(id);
let sorted = units, shown = units, page = 0;

function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  if (text !== undefined) element.textContent = text;
  if (className) element.className = className;
  return element;
}

const toNumber = (text) => (text === "" || text === "inf" ? Number.MAX_VALUE : Number(text));
const amount = (text) => (text ? Number(text).toLocaleString("en", { maximumSignificantDigits: 8 }) : "–");

function scoreText(unit, key) {
  if (key === "super_score" && unit.super_status !== "optimal") return unit.super_status;
  if (unit[key] === "" || unit[key] === "inf") return unit[key] || "–";
  const text = Number(unit[key]).toFixed(4);
  return text === "1.0000" && unit[key] !== "1" ? unit[key] : text;
}

function showDetails(row, unit) {
  const details = document.createElement("tr");
  details.className = "details";
  const cell = add(details, "td");
  cell.colSpan = columns.length;
  const portfolio = unit.portfolio.map(([name, copies]) => `${copies} × ${name}`).join(" + ");
  add(cell, "p", `Exact score: ${unit.score_exact || unit.status}. Target portfolio: ${portfolio || "none"}.`);
  unit.designs.forEach((design, at) => add(cell, "p", `Designed unit #${at + 1}: ${design}`));
  const table = add(cell, "table");
  const head = add(table, "tr");
  ["", "", "actual", "target", "change", "price"].forEach((title, at) => add(head, "th", title, at > 1 && "number"));
  data.measures.forEach((name, at) => {
    const line = add(table, "tr");
    const change = unit.target[at] && Number(unit.actual[at]) ? (unit.target[at] / unit.actual[at] - 1) * 100 : null;
    add(line, "td", name);
    add(line, "td", (data.fixed.includes(name) ? "fixed " : "") + (at < data.inputs ? "input" : "output"), "muted");
    const changeText = change === null ? "–" : `${change > 0 ? "+" : ""}${change.toFixed(1)}%`;
    [amount(unit.actual[at]), amount(unit.target[at]), changeText, unit.price[at] || "–"]
      .forEach((text) => add(line, "td", text, "number"));
  });
  add(cell, "p", "Prices are the weights most favourable to this unit at which no observed unit makes a profit.", "muted");
  row.after(details);
}

function draw() {
  const body = byId("units").tBodies[0];
  body.replaceChildren();
  for (const unit of shown.slice(page * PAGE, (page + 1) * PAGE)) {
    const row = add(body, "tr", undefined, "unit");
    for (const [key, , numeric] of columns) add(row, "td", numeric ? scoreText(unit, key) : unit[key], numeric && "number");
    row.tabIndex = 0;
    row.onclick = () => (row.nextSibling?.className === "details" ? row.nextSibling.remove() : showDetails(row, unit));
    row.onkeydown = (event) => event.key === "Enter" && row.click();
  }
  const last = Math.min((page + 1) * PAGE, shown.length);
  byId("position").textContent = shown.length ? `${page * PAGE + 1}–${last} of ${shown.length}` : "no match";
  byId("previous").disabled = page === 0;
  byId("next").disabled = last === shown.length;
}

function filter() {
  const query = byId("search").value.trim().toLowerCase();
  const named = (unit) => unit.dmu.toLowerCase().includes(query);
  const using = (unit) => !named(unit) && unit.portfolio.some(([name]) => name.toLowerCase().includes(query));
  shown = [...sorted.filter(named), ...sorted.filter(using)];
  page = 0;
  draw();
}

const headings = add(byId("units").tHead, "tr");
for (const [key, title, numeric] of columns) {
  const heading = add(headings, "th", undefined, numeric && "number");
  add(heading, "button", title).onclick = () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of headings.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const compare = numeric ? (a, b) => toNumber(a) - toNumber(b) : collator.compare;
    sorted = [...units].sort((a, b) => sign * compare(a[key], b[key]));
    filter();
  };
}
byId("search").oninput = filter;
byId("previous").onclick = () => { page -= 1; draw(); };
byId("next").onclick = () => { page += 1; draw(); };
draw();
