// The map: terrain, the two sites and the path between them.

import { $, all, element, texts } from "./dom.js";
import { leaving, set, state } from "./form.js";

const DASHES = { clear: null, marginal: "12 7", obstructed: "2 8", unknown: "12 7 2 7", none: "1 5" };
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export const map = L.map("map", { maxZoom: 18, minZoom: 2, fadeAnimation: false }).setView([-2.5, 118], 5);
const sites = {};
const path = L.layerGroup().addTo(map);
const outlines = L.layerGroup().addTo(map);
const cursor = L.circleMarker([0, 0], { radius: 6, color: "#1f2328", fillColor: "white", fillOpacity: 1, interactive: false, className: "cursor" });
let shade, layers, moving, picking;

export const pin = (text, more = "") =>
  L.divIcon({ html: element("span", {}, text), className: `pin ${more}`, iconSize: [26, 26] });

// A white casing keeps the line in sight on any ground; the dashes tell the verdict without colour.
export const verdictLine = (points, verdict, weight = 4) => L.featureGroup([
  L.polyline(points, { color: "white", weight: weight + 3, bubblingMouseEvents: false }),
  L.polyline(points, { className: `link ${verdict}`, weight, dashArray: DASHES[verdict], bubblingMouseEvents: false }),
]);

export function placeSite(end, latLng, more = {}) {
  const { lat, lng } = L.latLng(latLng).wrap();
  pick(null);
  drawSite(end, latLng);
  set({ [end]: `${lat.toFixed(6)},${lng.toFixed(6)}`, ...leaving(end), ...more });
}

export const nextEnd = () => picking ?? ["a", "b"].find((end) => !state.has(end));

function pick(end) {
  picking = end;
  for (const button of all("[data-pick]")) button.setAttribute("aria-pressed", button.dataset.pick === end);
  $("#map").classList.toggle("picking", Boolean(end));
}

function newSite(end, latLng) {
  const marker = L.marker(latLng, { icon: pin(end.toUpperCase(), `site-${end}`), draggable: true, zIndexOffset: 500 });
  const moved = (to) => placeSite(end, to);
  marker.on("dragstart", () => (moving = end)).on("dragend", () => (moving = null));
  marker.on("drag", () => moved(marker.getLatLng()));
  marker.addTo(map).getElement().addEventListener("keydown", (event) => {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    event.stopPropagation();
    const step = L.point(ARROWS[event.key]).multiplyBy(event.shiftKey ? 20 : 4);
    moved(map.unproject(map.project(marker.getLatLng()).add(step)));
  });
  return marker;
}

export function drawSite(end, latLng) {
  if (moving === end) return;
  if (!latLng) {
    sites[end]?.remove();
    delete sites[end];
  } else if (sites[end]) sites[end].setLatLng(latLng);
  else sites[end] = newSite(end, latLng);
}

export function drawPath(view) {
  path.clearLayers();
  if (!view) return;
  const { lat, lon, deciding } = view.profile;
  verdictLine(lat.map((each, i) => [each, lon[i]]), view.link.verdict).addTo(path);
  if (deciding === null) return;
  const style = { radius: 5, className: `link ${view.link.verdict}`, fillColor: "white", fillOpacity: 1, interactive: false };
  L.circleMarker([lat[deciding], lon[deciding]], style).addTo(path);
}

export function frame(points, always) {
  const bounds = L.latLngBounds(points);
  if (!points.length || moving || (!always && map.getBounds().contains(bounds))) return;
  const left = $("#panel").hidden ? 40 : 350;
  map.fitBounds(bounds, { paddingTopLeft: [left, 35], paddingBottomRight: [40, 35], maxZoom: 14, animate: false });
}

export const sitePlaces = () => Object.values(sites).map((marker) => marker.getLatLng());

export function markPlace(latLng) {
  if (latLng) cursor.setLatLng(latLng).addTo(map);
  else cursor.remove();
}

// Further out than the hillshade goes, outlines show where there is terrain.
export function showTerrain(setup) {
  outlines.clearLayers();
  for (const [west, south, east, north] of setup.terrain) {
    L.rectangle([[south, west], [north, east]], { color: "#8c959f", weight: 1, fill: false, interactive: false }).addTo(outlines);
  }
  shade.redraw();
}

export function nameLayers() {
  layers.control?.remove();
  const named = Object.entries(layers.choices).map(([key, layer]) => [texts[key], layer]);
  layers.control = L.control.layers(Object.fromEntries(named), {}, { collapsed: false });
  if (named.length > 1) layers.control.addTo(map);
}

export function startMap(setup) {
  const [minZoom, maxZoom] = setup.shade_zoom;
  shade = L.tileLayer("/page/shade/{z}/{x}/{y}.png", { minZoom, maxZoom }).addTo(map);
  layers = { choices: { shade } };
  if (setup.base_map) {
    layers.choices["base-map"] = L.tileLayer(setup.base_map, { attribution: "© OpenStreetMap contributors" });
  }
  map.attributionControl.setPrefix("Leaflet");
  L.control.scale({ imperial: false }).addTo(map);
  showTerrain(setup);
  frame(setup.terrain.flatMap(([west, south, east, north]) => [[south, west], [north, east]]), true);
  if (setup.terrain.length && map.getZoom() < minZoom) {
    // Start where the hillshade shows.
    const [west, south, east, north] = setup.terrain[0];
    map.setView([(south + north) / 2, (west + east) / 2], minZoom, { animate: false });
  }
  map.on("click", ({ latlng }) => nextEnd() && placeSite(nextEnd(), latlng));
  for (const button of all("[data-pick]")) {
    button.addEventListener("click", () => pick(picking === button.dataset.pick ? null : button.dataset.pick));
  }
}
