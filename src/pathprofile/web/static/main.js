// Keeping the result in step with the options.

import { $, all, showTexts, texts } from "./dom.js";
import { inAddress, query, replace, set, showFault, showHeights, startForm, state } from "./form.js";
import { compareWithForm, startLists } from "./lists.js";
import { drawPath, drawSite, frame, nameLayers, showTerrain, sitePlaces, startMap } from "./map.js";
import { optionsChanged } from "./panel.js";
import { drawProfile } from "./profile.js";
import { showResult } from "./result.js";
import { ask, whenTerrainGrows } from "./server.js";
import { startStudies } from "./studies.js";

let running = false, typing = false, shown = null, ends = [];

const placeOf = (end) => (state.has(end) ? ask("places", query([[end, state.get(end)]])) : {});

// Without a result, the sites that can be read still go on the map.
async function withoutLink(fault) {
  const places = {};
  for (const end of ["a", "b"]) {
    try {
      Object.assign(places, await placeOf(end));
    } catch (unreadable) {
      fault ??= unreadable;
    }
  }
  return { fault, places };
}

async function answer(asked) {
  if (!state.has("a") || !state.has("b")) return withoutLink();
  try {
    const view = await ask("view", asked), { lat, lon } = view.profile;
    return { view, places: { a: [lat[0], lon[0]], b: [lat.at(-1), lon.at(-1)] } };
  } catch (fault) {
    return withoutLink(fault);
  }
}

function show({ view = null, fault, places }, isLatest) {
  if (typing) return;
  const besideField = showFault(fault);
  showResult(view, fault ? (besideField ? texts["see-field"] : fault.error) : texts.start);
  drawProfile(view);
  drawPath(view);
  if (!isLatest) return;
  if (view) showHeights(view.link);
  const moved = JSON.stringify(ends) !== JSON.stringify([places.a, places.b]);
  const first = !ends.some(Boolean);
  ends = [places.a, places.b];
  for (const end of ["a", "b"]) drawSite(end, places[end]);
  if (moved) frame(sitePlaces(), first && Boolean(view));
}

// One request at a time, always for the newest options, so replies cannot arrive out of order.
async function update() {
  if (running) return;
  running = true;
  $("#result").setAttribute("aria-busy", "true");
  try {
    while (shown !== query()) {
      shown = query();
      const found = await answer(shown);
      show(found, shown === query());
    }
  } finally {
    running = false;
    $("#result").setAttribute("aria-busy", "false");
  }
}

function changed(keys) {
  if (typing) [typing, shown] = [false, null];
  $("#visibility").disabled = !state.has("a");
  optionsChanged(keys);
  compareWithForm();
  update();
}

// The last verdict is not that of the coordinates being typed.
function whileTyping() {
  typing = true;
  showResult(null, texts.typing);
  // A click on one of these first takes the coordinates, by taking the focus.
  for (const button of all("[data-needs-link]")) button.disabled = false;
}

async function speak(lang) {
  const setup = await ask("setup", query([["lang", lang]]));
  document.documentElement.lang = $("#lang").value = lang;
  showTexts(setup.texts);
  return setup;
}

const given = inAddress();
const lang = (given.get("lang") ?? navigator.language).startsWith("id") ? "id" : "en";
given.delete("lang");
const setup = await speak(lang);
startForm(setup, changed, whileTyping);
startMap(setup);
nameLayers();
startStudies(() => ends);
startLists(setup);
whenTerrainGrows(async () => showTerrain(await ask("setup", "")));
set({ ...(given.size ? Object.fromEntries(given) : setup.state), lang });

$("#lang").addEventListener("change", async ({ target }) => {
  await speak(target.value);
  nameLayers();
  set({ lang: target.value });
});
addEventListener("hashchange", () => replace({ ...Object.fromEntries(inAddress()), lang: state.get("lang") }));
