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

// 2 × 851 would read as arithmetic.
function peerLabel(peer, copies) {
  if (!/^[\d+.-]/.test(peer)) return `${amount(copies, Number.isInteger(copies) ? 15 : 4)} × ${peer}`;
  return Number.isInteger(copies) ? `${peer} (${amount(copies, 15)} ${copies === 1 ? "copy" : "copies"})` : `${peer} (${amount(copies, 4)})`;
}

// The name, the copies and the amounts of each peer in a row's portfolio.
function peersOf(index) {
  const rows = pairing.peerRows ?? pairing.rows;
  return Object.entries(pairing.portfolios[index] ?? {})
    .map(([peer, copies]) => [pairing.peerNames[peer], copies, numbers(rows[peer])])
    .concat(pairing.designed[index] ?? []);
}

// For each variable: the row's own amount, and what each peer of its portfolio adds.
function compared(index) {
  const members = pairing.units[index].map((unit) => numbers(pairing.rows[unit]));
  const [portfolio, peers] = [pairing.portfolios[index], peersOf(index)];
  return pairing.variables.map((name, at) => {
    const parts = peers.map(([peer, copies, amounts], turn) => ({ peer, turn, copies, total: copies * amounts[at] }));
    const role = pairing.roles[at];
    if (role.startsWith("ratio")) {
      // A ratio does not add up, so the worst of the peers is shown.
      const sign = role === "ratio output" ? 1 : -1;
      const ratios = peers.map(([peer, , amounts], turn) => ({ peer, turn, copies: 1, total: amounts[at] }));
      parts.splice(0, Infinity, ...ratios.sort((a, b) => sign * (a.total - b.total)).slice(0, 1));
    }
    const target = portfolio && (parts.length || !role.startsWith("ratio")) ? sum(parts.map((part) => part.total)) : undefined;
    return { name, role, own: sum(members.map((row) => row[at])), parts, target };
  });
}

const OWN_COLOUR = "#8a95a1";
const PEER_COLOURS = ["#1f6fb2", "#e8a33d", "#2a9d78", "#8c5aa8", "#8fc1e8", "#b5482a", "#a9cf7d", "#123a5e"];
const colourOf = (turn) => PEER_COLOURS[turn % PEER_COLOURS.length];

// Draws a key for each [text, colour], as many to a line as fit. Returns the height taken.
function addLegend(svg, entries, width) {
  let [x, y] = [2, 4];
  for (const [text, fill] of entries) {
    const lines = wrapped(text, `12px ${FONT}`, width - 36);
    const length = lines.length > 1 ? width : 30 + 1.05 * ruler.measureText(text).width;
    if (x > 2 && x + length > width) [x, y] = [2, y + 17];
    addShape(svg, "rect", { x, y, width: 11, height: 11, fill });
    lines.forEach((line, at) => addShape(svg, "text", { x: x + 16, y: y + 10 + 15 * at }, line));
    [x, y] = [x + length, y + 15 * (lines.length - 1)];
  }
  return y + 26;
}

function addPairedBars(parent, variables, index) {
  const [width, left, room, pitch] = [360, 108, 190, 34];
  const [name, peers] = [columns[0].cells[index], peersOf(index)];
  const svg = addShape(add(parent, "figure"), "svg", {
    role: "img", "aria-label": `${name} beside its ${pairing.sides[1]}`, "font-family": FONT, "font-size": 12, fill: INK,
  });
  const keys = peers.map(([peer, copies], turn) => [inOrder(peerLabel(peer, copies)), colourOf(turn)]);
  const top = addLegend(svg, [[name, OWN_COLOUR], ...keys], width);
  const height = top + pitch * variables.length;
  for (const [key, value] of Object.entries({ viewBox: `0 0 ${width} ${height}`, width, height })) svg.setAttribute(key, value);
  const bar = (x, y, length, fill) => addShape(svg, "rect", { x, y, width: length, height: 11, fill });
  variables.forEach((variable, at) => {
    const [y, most] = [top + at * pitch, Math.max(variable.own, variable.target ?? 0)];
    // With a loss among them, the peers share one bar, and a loss has none.
    const length = (value) => (value > 0 ? (value / most) * room : 0);
    const parts = variable.parts.some(({ total }) => total < 0) ? [{ total: variable.target }] : variable.parts;
    const lines = wrapped(shorten(variable.name, 28), `12px ${FONT}`, left - 10);
    const label = lines.length > 2 ? [lines[0], shorten(lines.slice(1).join(""), 12)] : lines;
    label.forEach((line, row) => {
      addShape(svg, "text", { x: left - 8, y: y + 23 + 13 * row - 7 * label.length, "text-anchor": "end" }, line);
    });
    bar(left, y, length(variable.own), OWN_COLOUR);
    let x = left;
    for (const { peer, copies, total, turn } of parts) {
      const hint = peer ? `${amount(copies)} of unit ${peer}: ${amount(total)}` : amount(total);
      addShape(bar(x, y + 12, length(total), peer ? colourOf(turn) : INK), "title", {}, hint);
      x += length(total);
    }
    addShape(svg, "text", { x: width - 2, y: y + 16, "text-anchor": "end" }, change(variable.own, variable.target));
  });
  const [own, other] = pairing.sides;
  offerToSave(svg, `The upper bar is the ${own}. The lower bar is its ${other}, peer by peer, and the figure is the change from one to the other.`);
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

