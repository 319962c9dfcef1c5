// The panel on the map, which holds the answer of one study or list at a time.

import { $, element } from "./dom.js";
import { map } from "./map.js";
import { warningItems } from "./result.js";

export const drawn = L.layerGroup().addTo(map);
let turn = 0;
let outdates = () => false;

export const paragraph = (text, kind = "") => element("p", { class: kind }, text);
export const tip = (text) => element("span", {}, text);
export const warnings = (found) => element("ul", { class: "warnings" }, ...warningItems(found.warnings));

export function showPanel(...nodes) {
  drawn.clearLayers();
  $("#panel-body").replaceChildren(...nodes);
  $("#panel").hidden = !nodes.length;
}

// An answer, shown or still on its way, is dropped when an option that it rests on changes.
export function optionsChanged(keys) {
  if (!keys.some(outdates)) return;
  turn++;
  outdates = () => false;
  showPanel();
}

// `show` may itself change options without outdating its answer.
export async function study(work, show, restsOn) {
  const mine = ++turn;
  outdates = restsOn;
  try {
    const found = await work();
    if (mine !== turn) return;
    outdates = () => false;
    show(found);
    outdates = restsOn;
  } catch (fault) {
    if (mine === turn) showPanel(paragraph(fault.error ?? String(fault), "problem"));
  }
}

$("#panel-close").addEventListener("click", () => { turn++; showPanel(); });
