"use strict";
// Text reaches the page through textContent only, so no name is ever read as markup.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const columns = data.columns;
const SVG = "http://www.w3.org/2000/svg";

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

function offerToSave(svg) {
  const title = svg.getAttribute("aria-label");
  const button = add(svg.parentNode, "button", "Save as SVG", "save");
  button.setAttribute("aria-label", `Save as SVG: ${title}`);
  button.onclick = () => {
    const link = document.createElement("a");
    const text = new XMLSerializer().serializeToString(svg);
    const stem = title.toLowerCase().match(/[\p{L}\p{N}]+/gu).join("-").slice(0, 60);
    link.href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
    link.download = `${stem}.svg`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  };
}

document.querySelectorAll("figure > svg").forEach(offerToSave);

