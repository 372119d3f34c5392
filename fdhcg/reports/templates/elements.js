"use strict";
// Text reaches the page through textContent only, so no name is ever read as markup.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const columns = data.columns;
const SVG = "http://www.w3.org/2000/svg";
const [FONT, INK, FAINT] = ["Helvetica, Arial, sans-serif", "#1c2530", "#55616f"];

// A right-to-left name would draw the next peer's copies to its own side.
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufefc]/;
const inOrder = (text) => (RIGHT_TO_LEFT.test(text) ? text.replace(/ \+ (?=[\d,.]+ × )|, | \((?=\d)/g, "\u200e$&") : text);

function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  if (text !== undefined) element.textContent = inOrder(text);
  if (className) element.className = className;
  return element;
}

function addShape(parent, tag, attributes, text) {
  const shape = parent.appendChild(document.createElementNS(SVG, tag));
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  if (text !== undefined) shape.textContent = text;
  return shape;
}

const ruler = document.createElement("canvas").getContext("2d");

// The lines of a text in a CSS `font`. They break between words, or within one that is too long.
function wrapped(text, font, room) {
  ruler.font = font;
  const fits = (line) => ruler.measureText(line).width <= room;
  const lines = [""];
  for (const piece of text.split(/(?<= )/).flatMap((word) => (fits(word) ? [word] : [...word]))) {
    if (!fits(lines.at(-1) + piece.trimEnd())) lines.push("");
    lines[lines.length - 1] += piece;
  }
  return lines.filter(Boolean);
}

// A copy of the chart under its title and note, and above the name of the data.
function standingAlone(chart, title, note) {
  const { width, height } = chart.viewBox.baseVal;
  const [margin, whole] = [12, document.createElementNS(SVG, "svg")];
  addShape(whole, "title", {}, title);
  addShape(whole, "rect", { width: "100%", height: "100%", fill: "#fff" });
  let y = margin;
  const write = (text, size, weight, fill) => {
    // Some room is spare, since the program that opens the file may choose a wider font.
    for (const line of wrapped(text, `${weight} ${size}px ${FONT}`, 0.95 * width)) {
      addShape(whole, "text", { x: margin, y: y + size, "font-size": size, "font-weight": weight, fill }, line);
      y += size + 4;
    }
    y += 4;
  };
  write(title, 14, "bold", INK);
  write(note, 12, "normal", FAINT);
  const copy = whole.appendChild(chart.cloneNode(true));
  copy.setAttribute("x", margin);
  copy.setAttribute("y", y);
  y += height + 4;
  write(`Data: ${document.querySelector("h1").textContent}`, 12, "normal", FAINT);
  const size = { width: width + 2 * margin, height: y + margin };
  const attributes = { ...size, viewBox: `0 0 ${size.width} ${size.height}`, "font-family": FONT };
  for (const [name, value] of Object.entries(attributes)) whole.setAttribute(name, value);
  return whole;
}

function offerToSave(svg, note) {
  const title = svg.getAttribute("aria-label");
  const button = add(svg.parentNode, "button", "Save as SVG", "save");
  button.setAttribute("aria-label", `Save as SVG: ${title}`);
  button.onclick = () => {
    const link = document.createElement("a");
    const text = new XMLSerializer().serializeToString(standingAlone(svg, title, note));
    const stem = title.toLowerCase().match(/[\p{L}\p{N}]+/gu).join("-").slice(0, 60);
    link.href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
    link.download = `${stem}.svg`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  };
}

for (const svg of document.querySelectorAll("figure > svg")) offerToSave(svg, svg.parentNode.querySelector("figcaption p").textContent);
