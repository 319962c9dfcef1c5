// Link and site lists: uploading them, and their entries in the panel and on the map.

import { $, element, SIGNS, texts } from "./dom.js";
import { query, replace, state } from "./form.js";
import { frame, nextEnd, placeSite, verdictLine } from "./map.js";
import { drawn, paragraph, showPanel, study, tip, warnings } from "./panel.js";
import { ask } from "./server.js";

// The form's options that fill a list's blank cells. Equipment chosen for one link must not.
const FOR_LISTS = ["height-a", "height-b", "freq", "k", "clutter", "rain-zone", "rain-rate"];
let maxBytes, siteFile = null, waitingFile = null, opened = null;

const label = (link) => `${SIGNS[link.verdict ?? "none"]} ${link.name}: ${link.word ?? texts["not-analysed"]}`;

// An entry's verdict is that of its row, and must not pass for that of an edited link.
export function compareWithForm() {
  if (!opened) return;
  const keys = [...state.keys(), ...Object.keys(opened.link.state)].filter((key) => key !== "lang");
  opened.edited.hidden = keys.every((key) => state.get(key) === opened.link.state[key]);
}

function linkEntry(link) {
  const edited = element("small", { class: "edited", hidden: "" }, texts["list-edited"]);
  const open = () => {
    if (opened) opened.edited.hidden = true;
    opened = { link, edited };
    replace(link.state);
    if (link.ends) frame(link.ends, true);
  };
  const entry = element("button", { class: `entry ${link.verdict ?? "none"}`, click: open }, label(link), element("small", {}, link.note), edited);
  const line = link.ends && verdictLine(link.ends, link.verdict ?? "none", 3).bindTooltip(tip(label(link)), { sticky: true }).on("click", open);
  return { entry, layer: line };
}

function siteEntry(site) {
  const use = () => {
    const end = nextEnd() ?? "b";
    placeSite(end, site.place, { [`name-${end}`]: site.name, [`ground-${end}`]: site.ground, ...(site.height && { [`height-${end}`]: site.height }) });
  };
  const style = { radius: 6, color: "white", fillColor: "#1f2328", fillOpacity: 1, bubblingMouseEvents: false };
  const layer = L.circleMarker(site.place, style).bindTooltip(tip(site.name)).on("click", use);
  return { entry: element("button", { class: "entry", click: use }, site.name), layer };
}

function showList({ found, files, blanks }) {
  const items = [...found.links.map(linkEntry), ...found.sites.map(siteEntry)];
  const heading = found.sites.length ? [paragraph(texts.sites, "muted")] : [
    paragraph(`${texts["list-defaults"]} ${blanks.map((pair) => pair.join(" ")).join(", ")}`, "muted"),
    element("button", { id: "list-again", click: () => upload(files) }, texts["list-again"]),
  ];
  showPanel(
    ...heading,
    warnings(found),
    ...(found.unused.length ? [paragraph(`${texts.unused}: ${found.unused.join(", ")}`, "muted")] : []),
    ...items.map((item) => item.entry),
    element("details", {}, element("summary", {}, texts["read-as"]), ...found.read_as.map((pair) => element("div", {}, pair.join(" → ")))),
  );
  for (const { layer } of items) layer?.addTo(drawn);
  frame([...found.links.flatMap((link) => link.ends ?? []), ...found.sites.map((site) => site.place)], true);
}

const encoded = (file) => new Promise((resolve, reject) => {
  const reader = new FileReader();
  reader.onload = () => resolve({ name: file.name, base64: reader.result.split(",")[1] ?? "" });
  reader.onerror = () => reject({ error: reader.error.message });
  reader.readAsDataURL(file);
});

async function send(files) {
  if (files.reduce((sum, file) => sum + file.size, 0) > maxBytes) throw { error: texts["too-large"] };
  const body = JSON.stringify({ files: await Promise.all(files.map(encoded)) });
  const blanks = FOR_LISTS.filter((key) => state.has(key)).map((key) => [key, state.get(key)]);
  const found = await ask("network", query([...blanks, ["lang", state.get("lang") ?? "en"]]), { method: "POST", body });
  return { found, files, blanks };
}

// A list that only names its sites goes with the site list that came before it, or comes next.
async function read(files) {
  const waiting = waitingFile;
  waitingFile = null;
  try {
    const answer = await send(files);
    if (!answer.found.sites.length) return answer;
    siteFile = files[0];
    return waiting ? await send([waiting, siteFile]).catch(() => answer) : answer;
  } catch (fault) {
    if (files.length > 1) throw fault;
    if (fault.field === "sites") waitingFile = files[0];
    if (!waitingFile) throw fault;
    if (!siteFile) throw { error: texts["needs-sites"] };
    return send([waitingFile, siteFile]);
  }
}

function upload(files) {
  if (files.length) study(() => read(files), showList, () => false);
}

export function startLists(setup) {
  maxBytes = setup.max_upload_bytes;
  $("#open").addEventListener("click", () => $("#file").click());
  $("#file").addEventListener("change", ({ target }) => { upload([...target.files]); target.value = ""; });
  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", name === "dragover");
      if (name === "drop") upload([...event.dataTransfer.files]);
    });
  }
}
