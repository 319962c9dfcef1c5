// Drawing the profile. Every height comes from the server; here they are only scaled.

import { $, shape, texts } from "./dom.js";
import { markPlace } from "./map.js";

const LEFT = 50, RIGHT = 18, TOP = 10, BOTTOM = 22;
const svg = $("#profile");
let view = null, toX, cursor, at = 0;

function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= rough);
  const found = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) found.push(Number((n * step).toPrecision(10)));
  return found;
}

// The first and last index of each run for which `test` holds.
function runs(values, test) {
  const found = [];
  values.forEach((value, i) => {
    if (!test(value)) return;
    if (found.at(-1)?.[1] === i - 1) found.at(-1)[1] = i;
    else found.push([i, i]);
  });
  return found;
}

function range(curve, closeUp) {
  const known = (...names) => names.flatMap(curve).filter((value) => value !== null);
  if (closeUp) {
    const reach = Math.max(...known("above"), -Math.min(...known("limit")), 5);
    return [-3 * reach, 1.5 * reach];
  }
  const values = known("ground", "raised", "above", "below");
  const [low, high] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 100];
  const pad = Math.max(0.07 * (high - low), 2);
  return [low - pad, high + pad];
}

export function drawProfile(latest = view) {
  view = latest;
  svg.replaceChildren();
  point(null);
  if (!view) return;
  const { profile } = view, { km, ray } = profile, last = km.length - 1;
  const { width, height } = svg.getBoundingClientRect(), floor = height - BOTTOM;
  const closeUp = $("#close-up").checked && ray[0] !== null;
  const curve = (name) => profile[name].map((value, i) => (value === null || !closeUp ? value : value - ray[i]));
  const [low, high] = range(curve, closeUp);
  toX = (distance) => LEFT + (distance / km[last]) * (width - LEFT - RIGHT);
  const toY = (metres) => floor - ((metres - low) / (high - low)) * (floor - TOP);
  const points = (values, [from, to]) => values.slice(from, to + 1).map((value, i) => `${toX(km[from + i])},${toY(value)}`);
  const known = (values) => runs(values, (value) => value !== null);
  const label = (x, y, anchor, text) => shape("text", { x, y, "text-anchor": anchor }, text);

  // An inner frame clips what leaves the plot.
  const plot = shape("svg", { y: TOP, width, height: floor - TOP, viewBox: `0 ${TOP} ${width} ${floor - TOP}` });
  for (const metres of ticks(low, high, 5)) {
    plot.append(shape("line", { class: "grid", x1: LEFT, x2: width - RIGHT, y1: toY(metres), y2: toY(metres) }));
    svg.append(label(LEFT - 6, toY(metres) + 4, "end", `${metres} m`));
  }
  svg.append(plot, ...ticks(0, km[last], 8).map((each) => label(toX(each), height - 6, "middle", each || "0 km")));
  for (const name of ["raised", "top", "ground"]) {
    const values = curve(name);
    for (const run of known(values)) {
      const outline = [`${toX(km[run[0]])},${height}`, ...points(values, run), `${toX(km[run[1]])},${height}`];
      plot.append(shape("polygon", { class: name, points: outline.join(" ") }));
    }
  }
  for (const [from, to] of runs(profile.ground, (value) => value === null)) {
    const x = toX(km[Math.max(from - 1, 0)]), across = Math.max(toX(km[Math.min(to + 1, last)]) - x, 2);
    plot.append(shape("rect", { class: "void", x, y: TOP, width: across, height }));
    if (across > 60) plot.append(label(x + across / 2, floor - 8, "middle", texts["no-data"]));
  }
  if (ray[0] !== null) {
    const whole = [0, last], [rays, ground] = [curve("ray"), curve("ground")];
    plot.append(
      shape("polygon", { class: "zone", points: [...points(curve("above"), whole), ...points(curve("below"), whole).reverse()].join(" ") }),
      ...["limit", "ray"].map((name) => shape("polyline", { class: name, points: points(curve(name), whole).join(" ") })),
      ...whole.map((i) => shape("line", { class: "mast", x1: toX(km[i]), x2: toX(km[i]), y1: toY(rays[i]), y2: toY(ground[i] ?? rays[i]) })),
    );
  }
  const top = curve("top")[profile.deciding] ?? null;
  if (top !== null) {
    const cy = Math.min(Math.max(toY(top), TOP), floor);
    svg.append(shape("circle", { class: `deciding ${view.link.verdict}`, cx: toX(km[profile.deciding]), cy, r: 4.5 }));
  }
  cursor = shape("line", { class: "cursor", y1: TOP, y2: floor, visibility: "hidden" });
  svg.append(cursor);
}

function point(distance) {
  cursor?.setAttribute("visibility", distance === null ? "hidden" : "visible");
  if (distance === null || !view) {
    $("#readout").textContent = "";
    return markPlace(null);
  }
  const { km, lat, lon, ground_asl: ground, clearance } = view.profile;
  at = Math.min(Math.max(distance, 0), km.at(-1));
  const i = km.reduce((best, each, n) => (Math.abs(each - at) < Math.abs(km[best] - at) ? n : best), 0);
  const metres = (value) => (value === null ? texts["no-data"] : `${value.toFixed(1)} m`);
  for (const name of ["x1", "x2"]) cursor.setAttribute(name, toX(km[i]));
  $("#readout").textContent = `${km[i].toFixed(2)} km · ${texts.ground} ${metres(ground[i])} · ${texts.clearance} ${metres(clearance[i])}`;
  markPlace([lat[i], lon[i]]);
}

svg.addEventListener("pointermove", ({ clientX }) => {
  const { left, width } = svg.getBoundingClientRect();
  if (view) point(((clientX - left - LEFT) / (width - LEFT - RIGHT)) * view.profile.km.at(-1));
});
svg.addEventListener("keydown", ({ key }) => {
  const step = { ArrowLeft: -0.01, ArrowRight: 0.01 }[key];
  if (view && step) point(at + step * view.profile.km.at(-1));
});
for (const name of ["pointerleave", "blur"]) svg.addEventListener(name, () => point(null));
$("#close-up").addEventListener("change", () => drawProfile());
new ResizeObserver(() => drawProfile()).observe($("#middle"));
