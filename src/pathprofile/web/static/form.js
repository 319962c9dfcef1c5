// The link's options as text, by their command-line names: in the form and in the address.

import { $, all, element, texts } from "./dom.js";

// Choosing one of these drops the others, which would contradict it.
const RIVALS = {
  antenna: ["dish", "gain"], dish: ["antenna", "gain"], radio: ["power", "threshold", "modulation"],
  "rain-zone": ["rain-rate"], "rain-rate": ["rain-zone"], k: ["rules"],
};
const SAVE_AFTER_MS = 150; // Browsers limit how often the address may change.
const form = $("#form");
let onChange = () => {};
let saving;

export const state = new Map();
export const query = (entries = state) => String(new URLSearchParams([...entries]));
export const inAddress = () => new Map(new URLSearchParams(location.hash.slice(1)));

export function set(changes, source = null) {
  for (const [key, text] of Object.entries(changes)) {
    if (text) state.set(key, String(text));
    else state.delete(key);
  }
  show(source);
  clearTimeout(saving);
  saving = setTimeout(() => history.replaceState(null, "", `#${query()}`), SAVE_AFTER_MS);
  onChange(Object.keys(changes));
}

export function replace(options) {
  const dropped = [...state.keys()].filter((key) => key !== "lang").map((key) => [key, ""]);
  set({ ...Object.fromEntries(dropped), ...options });
}

function show(source) {
  for (const field of all("#form [name]")) {
    const text = state.get(field.name) ?? "";
    if (field.options && ![...field.options].some((option) => option.value === text)) field.add(new Option(text, text));
    if (field !== source) field.value = text;
  }
  for (const slider of all("[data-for]")) {
    const number = Number(state.get(slider.dataset.for) ?? slider.defaultValue);
    if (slider !== source && !Number.isNaN(number)) slide(slider, number);
  }
  const others = [...state].filter(([key]) => key !== "lang" && !form.querySelector(`[name="${CSS.escape(key)}"]`));
  $("#others").replaceChildren(...others.map(([key, text]) =>
    element("button", { type: "button", title: texts.remove, click: () => set({ [key]: "" }) }, `× ${key} ${text}`)));
}

// A height may be typed in any unit; only the result knows it in metres.
export function showHeights(link) {
  for (const end of ["a", "b"]) {
    if (Number.isNaN(Number(state.get(`height-${end}`)))) slide($(`[data-for="height-${end}"]`), link[end].antenna_m);
  }
}

function slide(slider, number) {
  slider.max = Math.max(slider.max, Math.min(Math.ceil(number), 1000));
  slider.value = number;
}

// Returns whether the fault has a field to stand beside.
export function showFault(fault) {
  for (const node of all(".fault")) node.remove();
  for (const node of all("[aria-invalid]")) node.removeAttribute("aria-invalid");
  const field = fault?.field && all("#form [name]").find((each) => each.name === fault.field);
  if (!field) return false;
  field.setAttribute("aria-invalid", "true");
  field.setAttribute("aria-errormessage", "fault");
  (field.closest(".pair, .slider") ?? field).after(element("p", { class: "fault", id: "fault", role: "alert" }, fault.error));
  return true;
}

// A surveyed ground height belongs to the place that is being left.
export const leaving = (end) => ({ ground: "", [`ground-${end}`]: "" });

export function startForm({ choices, defaults }, changed, typing) {
  onChange = changed;
  // An emptied field falls back on what the server was started with.
  for (const field of all("#form input[name]")) field.placeholder = defaults[field.name] ?? field.placeholder;
  for (const [name, models] of Object.entries(choices)) {
    form.elements[name].append(new Option(defaults[name] ? `(${defaults[name]})` : "–", ""), ...models.map((model) => new Option(model, model)));
  }
  const isPlace = (field) => ["a", "b"].includes(field.name);
  const take = ({ target }) => {
    const key = target.dataset.for ?? target.name;
    const rivals = target.value ? (RIVALS[key] ?? []).map((rival) => [rival, ""]) : [];
    const text = target.value.trim(), moved = isPlace(target) && text !== (state.get(key) ?? "");
    set({ ...Object.fromEntries(rivals), ...(moved && leaving(key)), [key]: text }, target);
  };
  // Half-typed coordinates would be somewhere else, and could start a download.
  let unfinished = false;
  form.addEventListener("input", (event) => {
    unfinished = isPlace(event.target) && event.inputType !== "insertFromPaste";
    if (unfinished) typing();
    else take(event);
  });
  const finish = (event) => {
    if (!unfinished) return;
    unfinished = false;
    take(event);
  };
  form.addEventListener("focusout", finish);
  form.addEventListener("keydown", (event) => event.key === "Enter" && finish(event));
  form.addEventListener("submit", (event) => event.preventDefault());
  $("#k-rules").addEventListener("click", () => set({ k: "", clearance: "", rules: "" }));
}
