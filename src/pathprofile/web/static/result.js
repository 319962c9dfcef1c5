// The verdict, the figures and the table.

import { $, all, element, SIGNS, texts } from "./dom.js";

export const warningItems = (warnings) => warnings.map((text) => element("li", {}, text));

function tableRows({ title, rows }) {
  const cell = (text, colspan) => element("td", { colspan, class: /^[-\d .e]+[NSEW]?$/.test(text) ? "figure" : "" }, text);
  return [
    element("tr", {}, element("th", { colspan: 4, scope: "colgroup" }, title)),
    ...rows.map(([label, values, unit]) => element("tr", {},
      element("th", { scope: "row" }, label),
      ...values.map((text) => cell(text, 2 / values.length)),
      element("td", { class: "unit" }, unit))),
  ];
}

// With no view, the last result goes too: an old "clear" must not stand beside new inputs.
export function showResult(view, message = "") {
  const verdict = view?.link.verdict ?? "none";
  $("#verdict").className = verdict;
  $("#verdict").textContent = `${SIGNS[verdict]} ${view?.word ?? texts["no-result"]}`;
  $("#reason").textContent = view?.reason ?? message;
  $("#details").hidden = !view;
  document.title = view ? `${view.link.name} · pathprofile` : "pathprofile";
  for (const button of all("[data-needs-link]")) button.disabled = !view;
  if (!view) return;
  $("#figures").replaceChildren(...Object.entries(view.figures).map(([key, text]) =>
    element("div", {}, element("dt", {}, texts[key]), element("dd", { id: `figure-${key}` }, text))));
  $("#warnings").replaceChildren(...warningItems(view.warnings));
  $("#table").replaceChildren(...view.sections.flatMap(tableRows));
  $("#command").textContent = view.command;
}

$("#copy").addEventListener("click", () => navigator.clipboard.writeText($("#command").textContent));
