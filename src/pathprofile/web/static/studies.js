// What the buttons do: studies, lists and downloads. Their answers share one panel on the map.

import { $, all, element, SIGNS, texts } from "./dom.js";
import { query, replace, set, state } from "./form.js";
import { frame, map, nextEnd, pin, placeSite, sitePlaces, verdictLine } from "./map.js";
import { warningItems } from "./result.js";
import { ask, request } from "./server.js";

// The form's options that fill a list's blank cells. Equipment chosen for one link must not.
const FOR_LISTS = ["lang", "height-a", "height-b", "freq", "k", "clutter", "rain-zone", "rain-rate"];
const drawn = L.layerGroup().addTo(map);
let turn = 0;
let outdates = () => false;
let siteFile = null;

const paragraph = (text, kind = "") => element("p", { class: kind }, text);
const tip = (text) => element("span", {}, text);
const warnings = (found) => element("ul", { class: "warnings" }, ...warningItems(found.warnings));

function showPanel(...nodes) {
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

async function study(work, show, restsOn) {
  const mine = ++turn;
  outdates = restsOn;
  try {
    const found = await work();
    if (mine === turn) show(found);
  } catch (fault) {
    if (mine === turn) showPanel(paragraph(fault.error ?? String(fault), "problem"));
  }
}

const anyOption = (key) => key !== "lang";

function showHeights(found) {
  if (found.best) set({ "height-a": found.best.a_m.toFixed(2), "height-b": found.best.b_m.toFixed(2) });
  outdates = anyOption;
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

function showNetwork(found, files) {
  siteFile = found.sites.length ? files[0] : siteFile;
  const label = (link) => `${SIGNS[link.verdict ?? "none"]} ${link.name}: ${link.word ?? texts["not-analysed"]}`;
  const useSite = (site) => {
    const end = nextEnd() ?? "b";
    placeSite(end, site.place, { [`name-${end}`]: site.name, ground: "", ...(site.height && { [`height-${end}`]: site.height }) });
  };
  showPanel(
    paragraph(texts[found.sites.length ? "sites" : "list-defaults"], "muted"),
    ...found.links.map((link) => element("button", { class: `entry ${link.verdict ?? "none"}`, click: () => replace(link.state) },
      label(link), element("small", {}, link.note))),
    ...found.sites.map((site) => element("button", { class: "entry", click: () => useSite(site) }, site.name)),
    warnings(found),
    element("details", {}, element("summary", {}, texts["read-as"]), ...found.read_as.map((pair) => element("div", {}, pair.join(" → ")))),
  );
  const mapped = found.links.filter((link) => link.ends);
  for (const link of mapped) {
    verdictLine(link.ends, link.verdict ?? "none", 3).bindTooltip(tip(label(link)), { sticky: true })
      .on("click", () => replace(link.state)).addTo(drawn);
  }
  for (const site of found.sites) {
    L.circleMarker(site.place, { radius: 6, color: "white", fillColor: "#1f2328", fillOpacity: 1, bubblingMouseEvents: false })
      .bindTooltip(tip(site.name)).on("click", () => useSite(site)).addTo(drawn);
  }
  frame([...mapped.flatMap((link) => link.ends), ...found.sites.map((site) => site.place)], true);
}

const encoded = (file) => new Promise((resolve, reject) => {
  const reader = new FileReader();
  reader.onload = () => resolve({ name: file.name, base64: reader.result.split(",")[1] ?? "" });
  reader.onerror = () => reject({ error: reader.error.message });
  reader.readAsDataURL(file);
});

function upload(files, limit) {
  const send = async (some) => {
    if (some.reduce((sum, file) => sum + file.size, 0) > limit) throw { error: texts["too-large"] };
    const body = JSON.stringify({ files: await Promise.all(some.map(encoded)) });
    return ask("network", query([...state].filter(([key]) => FOR_LISTS.includes(key))), { method: "POST", body });
  };
  // A list that only names its sites goes with the site list that came before it.
  const work = () => send(files).catch((fault) => (siteFile && files.length === 1 ? send([...files, siteFile]) : Promise.reject(fault)));
  if (files.length) study(work, (found) => showNetwork(found, files), () => false);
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

export function startStudies(setup, ends) {
  const slow = { words: "first-search" };
  const on = (selector, name, handler) => $(selector).addEventListener(name, handler);
  on("#heights", "click", () => study(() => ask("heights", query()), showHeights, anyOption));
  on("#repeaters", "click", () => study(() => ask("repeaters", query(), slow), (found) => showRepeaters(found, ends()), anyOption));
  on("#visibility", "click", () => study(() => ask("visibility", query(), slow), showVisibility,
    (key) => !["lang", "b", "height-b", "name-a", "name-b", "ground"].includes(key)));
  on("#panel-close", "click", () => { turn++; showPanel(); });
  on("#open", "click", () => $("#file").click());
  on("#file", "change", ({ target }) => { upload([...target.files], setup.max_upload_bytes); target.value = ""; });
  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", name === "dragover");
      if (name === "drop") upload([...event.dataTransfer.files], setup.max_upload_bytes);
    });
  }
  for (const button of all("[data-download]")) button.addEventListener("click", () => download(button.dataset.download));
}
