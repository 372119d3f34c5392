// Which rows a search finds, and the order in which a column sorts them.

// These letters have no accent that Unicode could take off.
const PLAIN_LETTERS = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", ħ: "h", ı: "i", þ: "th", ς: "σ", "’": "'" };
const SPECIAL_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join("")}]`, "g");
const plain = (text) =>
  text.normalize("NFKD").toLowerCase().replace(/[\u0300-\u036f]/g, "").replace(SPECIAL_LETTER, (letter) => PLAIN_LETTERS[letter]);
const partsOf = (text) => text.split(/[^\p{L}\p{N}]+/u).filter(Boolean);

// A word may stand anywhere in a name. In any other text it must begin a word, or else
// "efficient" would find "inefficient".
let searchable;
function searchableRow(unit) {
  const textOf = (wanted) => plain(columns.slice(1).filter(({ kind }) => kind === wanted).map(({ cells }) => cells[unit]).join(" "));
  const verdict = data.verdicts.words[data.verdicts.digits[unit]] ?? "";
  return { name: plain(columns[0].cells[unit]), peers: textOf("portfolio"), labels: textOf("text"), verdict };
}

// The `units` that hold every word of the query. An exact name comes first, then a name with just
// those words, then other names, and then the rows that mention them, as a peer or a group.
function found(units, query) {
  const whole = plain(query).trim();
  const words = whole.split(/[\s+,*×]+/).filter(Boolean);
  if (!words.length) return units;
  searchable ??= columns[0].cells.map((_, unit) => searchableRow(unit));
  const beginnings = words.map((word) => new RegExp(`(?<![a-z])${word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}`));
  const inAnyOrder = (text) => partsOf(text).sort().join(" ");
  const [tiers, parts] = [[[], [], [], []], inAnyOrder(whole)];
  for (const unit of units) {
    const { name, peers, labels, verdict } = searchable[unit];
    const holds = (word, at) => name.includes(word) || peers.includes(word) || beginnings[at].test(labels) || word === verdict;
    if (words.every((word) => name.includes(word))) tiers[name === whole ? 0 : inAnyOrder(name) === parts ? 1 : 2].push(unit);
    else if (words.every(holds)) tiers[3].push(unit);
  }
  return tiers.flat();
}

// `sign` is 1 for ascending and -1 for descending. Either way, a number column's words follow its
// numbers, and blanks come last. `ties` orders the numbers that are shown alike.
function sortedBy(units, { cells, kind, ties }, sign) {
  const isNumeric = kind === "number" || kind === "whole";
  const values = cells.map((cell) => (isNumeric ? Number(cell.replace(/[,<>]/g, "").replace(/^(-?)inf$/, "$1Infinity")) : NaN));
  const isBlank = (unit) => cells[unit] === "-" || cells[unit] === "";
  const filled = units.filter((unit) => !isBlank(unit));
  const collator = new Intl.Collator(undefined, { numeric: true });
  const byValue = (a, b) => values[a] - values[b] || (ties ? ties[a] - ties[b] : 0);
  return [
    ...filled.filter((unit) => !Number.isNaN(values[unit])).sort((a, b) => sign * byValue(a, b)),
    ...filled.filter((unit) => Number.isNaN(values[unit])).sort((a, b) => sign * collator.compare(cells[a], cells[b])),
    ...units.filter(isBlank),
  ];
}
