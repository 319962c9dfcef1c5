// Building elements. Text is only ever added as text, never parsed as HTML.

export const $ = (selector) => document.querySelector(selector);
export const all = (selector) => [...document.querySelectorAll(selector)];

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export const element = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const shape = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// A verdict always has a sign and a word beside its colour.
export const SIGNS = { clear: "✓", marginal: "⚠\uFE0E", obstructed: "✕", unknown: "?", none: "–" };

export const texts = {};

export function showTexts(found) {
  Object.assign(texts, found);
  for (const node of all("[data-t]")) node.textContent = texts[node.dataset.t];
  for (const node of all("[data-label]")) {
    const text = texts[node.dataset.label];
    node.setAttribute("aria-label", text);
    if (node.type === "text") node.placeholder = text;
    if (node.tagName === "BUTTON") node.title = text;
  }
}
