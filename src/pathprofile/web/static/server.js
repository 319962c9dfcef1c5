// Asking the server, and showing that it is at work.

import { $, texts } from "./dom.js";

const QUIET_MS = 400;
const waiting = new Set();
let timer = null;
let lastDownload = "null";
let onTerrain = () => {};

export function whenTerrainGrows(callback) {
  onTerrain = callback;
}

async function showProgress() {
  const reply = await fetch("/page/progress").catch(() => null);
  const download = reply?.ok ? await reply.json() : null;
  if (!waiting.size) return;
  const bar = $("#busy progress");
  const moving = download && (download.done_bytes < download.total_bytes || JSON.stringify(download) !== lastDownload);
  lastDownload = JSON.stringify(download);
  if (moving) {
    for (const job of waiting) job.downloaded = true;
    $("#busy-text").textContent = `${texts.downloading} ${download.tile}: ${(download.done_bytes / 1e6).toFixed(1)} MB`;
  } else {
    $("#busy-text").textContent = texts[[...waiting].at(-1).words];
  }
  if (moving && download.total_bytes) bar.value = download.done_bytes / download.total_bytes;
  else bar.removeAttribute("value");
  $("#busy").hidden = false;
}

// Resolves to the Response; rejects with { error, field }.
export async function request(route, query, { words = "working", ...options } = {}) {
  const job = { words };
  waiting.add(job);
  timer ??= setInterval(showProgress, QUIET_MS);
  try {
    const reply = await fetch(`/page/${route}?${query}`, options).catch(() => {
      throw { error: texts["no-server"] };
    });
    if (!reply.ok) throw await reply.json().catch(() => ({ error: reply.statusText }));
    return reply;
  } finally {
    waiting.delete(job);
    if (!waiting.size) {
      clearInterval(timer);
      timer = null;
      $("#busy").hidden = true;
    }
    if (job.downloaded) onTerrain();
  }
}

export const ask = async (...parts) => (await request(...parts)).json();
