// What the study and download buttons do.

import { $, all, element, texts } from "./dom.js";
import { query, set } from "./form.js";
import { frame, pin, sitePlaces, verdictLine } from "./map.js";
import { drawn, paragraph, showPanel, study, tip, warnings } from "./panel.js";
import { ask, request } from "./server.js";

const anyOption = (key) => key !== "lang";

function showHeights(found) {
  if (found.best) set({ "height-a": found.best.a_m.toFixed(2), "height-b": found.best.b_m.toFixed(2) });
  showPanel(paragraph(found.reason));
}

function showRepeaters(found, ends) {
  const routes = [...found.candidates.map((each) => ({ ...each, repeaters: [each] })), ...found.pairs];
  const legs = L.layerGroup();
  const choose = ({ repeaters }) => {
    verdictLine([ends[0], ...repeaters.map((stop) => [stop.lat, stop.lon]), ends[1]], "clear", 3).addTo(legs.clearLayers());
  };
  const describe = (stop) => `${stop.lat.toFixed(6)}, ${stop.lon.toFixed(6)} · ${stop.antenna_m} m`;
  showPanel(paragraph(found.reason), ...routes.map((route, i) =>
    element("button", { class: "entry clear", click: () => choose(route) },
      `${i + 1}. ${route.length_km.toFixed(2)} km`, ...route.repeaters.map((stop) => element("small", {}, describe(stop))))),
  warnings(found));
  legs.addTo(drawn);
  routes.forEach((route, i) => route.repeaters.forEach((stop) => {
    L.marker([stop.lat, stop.lon], { icon: pin(String(i + 1), "stop"), keyboard: false })
      .bindTooltip(tip(describe(stop))).on("click", () => choose(route)).addTo(drawn);
  }));
  if (routes.length) choose(routes[0]);
  frame([...ends, ...routes.flatMap((route) => route.repeaters.map((stop) => [stop.lat, stop.lon]))], true);
}

function showVisibility(found) {
  const key = found.key.map(([label, colour]) => {
    const swatch = element("span", { class: "swatch" });
    swatch.style.background = colour;
    return element("div", {}, swatch, label);
  });
  showPanel(paragraph(texts["mast-needed"]), ...key, warnings(found));
  L.imageOverlay(found.picture, found.bounds, { opacity: 0.6, pane: "tilePane", zIndex: 5 }).addTo(drawn);
  frame(sitePlaces(), true);
}

async function download(name) {
  try {
    const reply = await request(`download/${name}`, query());
    const savedAs = decodeURIComponent(reply.headers.get("Content-Disposition").split("''")[1]);
    const href = URL.createObjectURL(await reply.blob());
    element("a", { href, download: savedAs }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  } catch (fault) {
    showPanel(paragraph(fault.error, "problem"));
  }
}

export function startStudies(ends) {
  const slow = { words: "first-search" };
  const on = (selector, name, handler) => $(selector).addEventListener(name, handler);
  on("#heights", "click", () => study(() => ask("heights", query()), showHeights, anyOption));
  on("#repeaters", "click", () => study(() => ask("repeaters", query(), slow), (found) => showRepeaters(found, ends()), anyOption));
  on("#visibility", "click", () => study(() => ask("visibility", query(), slow), showVisibility,
    (key) => !["lang", "b", "height-b", "name-a", "name-b", "ground", "ground-b"].includes(key)));
  for (const button of all("[data-download]")) button.addEventListener("click", () => download(button.dataset.download));
}
