// A row's details, with its units beside their portfolio. The sums are for the eye, in floats.
const pairing = data.pairing;
const numbers = (row) => row.split(" ").map(Number);
const sum = (values) => values.reduce((a, b) => a + b, 0);

function shorten(text, most) {
  const letters = [...text];
  return letters.length > most ? [...letters.slice(0, most / 2), "…", ...letters.slice(1 - most / 2)].join("") : text;
}

function amount(value, digits = 8) {
  if (!Number.isFinite(value)) return "too large";
  const extreme = value && (Math.abs(value) < 1e-6 || Math.abs(value) >= 1e15);
  return value.toLocaleString("en", { maximumSignificantDigits: digits, notation: extreme ? "scientific" : "standard" });
}

function change(own, target) {
  const percent = ((target - own) / Math.abs(own)) * 100;
  if (!Number.isFinite(percent)) return "–";
  const size = Math.abs(percent) < 1e6 ? Math.abs(percent).toFixed(1) : Math.abs(percent).toExponential(1);
  return `${size === "0.0" ? "" : percent > 0 ? "+" : "−"}${size}%`;
}

// For each variable: the row's own amount, and what each peer of its portfolio adds.
function compared(index) {
  const members = pairing.units[index].map((unit) => numbers(pairing.rows[unit]));
  const portfolio = pairing.portfolios[index];
  const rows = pairing.peerRows ?? pairing.rows;
  const peers = Object.entries(portfolio ?? {})
    .map(([peer, copies]) => [pairing.peerNames[peer], copies, numbers(rows[peer])])
    .concat(pairing.designed[index] ?? []);
  return pairing.variables.map((name, at) => {
    const parts = peers.map(([peer, copies, amounts]) => ({ peer, copies, total: copies * amounts[at] }));
    const role = pairing.roles[at];
    if (role.startsWith("ratio")) {
      // A ratio does not add up, so the worst of the peers is shown.
      const sign = role === "ratio output" ? 1 : -1;
      const ratios = peers.map(([peer, , amounts]) => ({ peer, copies: 1, total: amounts[at] }));
      parts.splice(0, Infinity, ...ratios.sort((a, b) => sign * (a.total - b.total)).slice(0, 1));
    }
    const target = portfolio && (parts.length || !role.startsWith("ratio")) ? sum(parts.map((part) => part.total)) : undefined;
    return { name, role, own: sum(members.map((row) => row[at])), parts, target };
  });
}

function addPairedBars(parent, variables, index) {
  const [width, top, pitch, room] = [480, 28, 34, 275];
  const height = top + pitch * variables.length;
  const name = columns[0].cells[index];
  const svg = addShape(add(parent, "figure"), "svg", {
    viewBox: `0 0 ${width} ${height}`, width, height, role: "img",
    "aria-label": `${name} beside its ${pairing.sides[1]}`,
    "font-family": "Helvetica, Arial, sans-serif", "font-size": 12, fill: "#1c2530",
  });
  const bar = (x, y, length, fill) => addShape(svg, "rect", { x, y, width: length, height: 11, fill });
  const [left, own, shades] = [130, "#8a95a1", ["#1f6fb2", "#5b9bd0"]];
  addShape(svg, "rect", { width, height, fill: "#fff" });
  bar(2, 4, 11, own);
  addShape(svg, "text", { x: 18, y: 14 }, shorten(name, 22));
  bar(210, 4, 11, shades[0]);
  addShape(svg, "text", { x: 226, y: 14 }, `${pairing.sides[1]}, peer by peer`);
  variables.forEach((variable, at) => {
    const [y, most] = [top + at * pitch, Math.max(variable.own, variable.target ?? 0)];
    // With a loss among them, the peers share one bar, and a loss has none.
    const length = (value) => (value > 0 ? (value / most) * room : 0);
    const parts = variable.parts.some(({ total }) => total < 0) ? [{ total: variable.target }] : variable.parts;
    addShape(svg, "text", { x: left - 8, y: y + 16, "text-anchor": "end" }, shorten(variable.name, 16));
    bar(left, y, length(variable.own), own);
    let x = left;
    parts.forEach(({ peer, copies, total }, turn) => {
      const hint = peer ? `${amount(copies)} of unit ${peer}: ${amount(total)}` : amount(total);
      addShape(bar(x, y + 12, length(total), shades[turn % 2]), "title", {}, hint);
      x += length(total);
    });
    addShape(svg, "text", { x: width - 2, y: y + 16, "text-anchor": "end" }, change(variable.own, variable.target));
  });
  offerToSave(svg);
}

function addAmounts(parent, variables, index) {
  const multipliers = data.multipliers?.rows[index].split(" ");
  const side = add(parent, "div");
  const table = add(add(side, "div", undefined, "scroll"), "table", undefined, "amounts");
  const head = add(table, "tr");
  add(head, "th", "variable");
  for (const title of [...pairing.sides, "change", ...(multipliers ? ["multiplier"] : [])]) add(head, "th", title, "number");
  variables.forEach(({ name, role, own, target }, at) => {
    const line = add(table, "tr");
    add(add(line, "td", `${name} `), "small", `(${role})`, "muted");
    const texts = [amount(own), target === undefined ? "–" : amount(target), change(own, target)];
    for (const text of multipliers ? [...texts, multipliers[at] && !role.startsWith("ratio") ? amount(Number(multipliers[at]), 6) : "–"] : texts) add(line, "td", text, "number");
  });
  if (multipliers) add(side, "p", data.multipliers.note, "muted");
}

// `repeated` are the table's columns that are not in sight.
function addDetails(parent, index, repeated = []) {
  const facts = repeated.map(({ name, cells }) => [name, cells[index]]);
  for (const [heading, cells] of data.details) facts.push([heading, cells[index]]);
  for (const view of data.views) {
    const unseen = view.columns.filter(([heading]) => !columns.some(({ name }) => name === heading));
    view.cases.forEach((row, at) => {
      if (row === index) facts.push(...unseen.map(([heading, cells]) => [heading, cells[at]]));
    });
  }
  const list = add(parent, "dl", undefined, "facts");
  for (const [heading, fact] of facts.filter(([, fact]) => fact)) {
    const pair = add(list, "div");
    add(pair, "dt", heading);
    add(pair, "dd", fact);
  }
  if (!pairing) return;
  const [variables, panels] = [compared(index), add(parent, "div", undefined, "panels")];
  if (pairing.portfolios[index]) addPairedBars(panels, variables, index);
  addAmounts(panels, variables, index);
}

if (pairing) {
  const [choice, names] = [byId("choice"), columns[0].cells];
  choice.onchange = () => {
    byId("chosen").replaceChildren();
    addDetails(byId("chosen"), Number(choice.value), columns);
  };
  // Thousands of options would slow the page's opening.
  choice.add(new Option(names[pairing.first], pairing.first));
  choice.onfocus = choice.onpointerdown = () => {
    choice.onfocus = choice.onpointerdown = null;
    const options = document.createDocumentFragment();
    names.forEach((name, at) => options.append(new Option(name, at, false, at === pairing.first)));
    choice.replaceChildren(options);
  };
  choice.onchange();
  byId("pairing").hidden = false;
}

