// The bench of a single inspection, which also opens from its copy while the network is down.

import { byId, followOutbox, isOfShown, linkBalance, showLive, shown, showQueue, takeEnter, useBench, words } from "./entry.js";
import { keepLive, keepPage, keptLive } from "./offline.js";
import * as outbox from "./outbox.js";

const REFRESH_MS = 10000;

const bench = JSON.parse(byId("bench-data").textContent);
let asOf = bench.time; // when the server last told how things stand
let reached = false; // until it is, this page may be an old copy

function countWhatOthersSent() {
  const noted = outbox.noteOf(bench.queue);
  if (!reached && noted.revision > shown.revision) shown.count = noted.count;
}

function keepShown() {
  keepLive(bench.queue, { ...shown, panel: byId("panel").innerHTML, rows: byId("rows").innerHTML });
}

function onDrawn({ detail: live }) {
  asOf = live.time ?? Date.now();
  if (!live.time) keepShown();
}

function showAge() {
  const note = byId("as-of");
  const time = new Date(asOf).toLocaleString(document.documentElement.lang.replace(/^en$/, "en-GB"));
  note.textContent = reached ? "" : words(note.dataset.asOf, time);
}

async function refresh() {
  if (document.hidden) return;
  try {
    const response = await fetch(`${bench.url}live/?revision=${shown.revision}`, { redirect: "error" });
    const live = await response.json();
    if (!response.ok) throw new Error(live.error);
    await hearServer(live);
  } catch {
    reached = false;
    const kept = await keptLive(bench.queue);
    if (kept.revision > shown.revision) showLive(kept);
  }
  showAge();
  countWhatOthersSent();
  showQueue();
}

/** The server's word outranks what the browser has noted, which a restore may have outdated. */
async function hearServer(live) {
  const first = !reached;
  showLive(live);
  if (first && live.revision >= shown.revision) shown.count = live.count;
  [reached, asOf] = [true, Date.now()];
  if (!first) return;
  keepShown();
  const { count, revision } = shown;
  if (outbox.noteOf(bench.queue).revision > revision) await outbox.note(bench.queue, { count, revision });
}

function onReply({ detail: { item, reply } }) {
  if (!isOfShown(item)) return;
  if (reply.status === "discarded") refresh();
  if (reply.status !== "saved") return;
  reached = true;
  showAge();
}

// A field would join the lines of a pasted column into one number.
function onPaste(event) {
  const text = event.clipboardData.getData("text");
  if (!/[\r\n]/.test(text.trim())) return;
  event.preventDefault();
  const form = byId("pasted");
  form.elements.pasted.value = text;
  form.submit();
}

function start() {
  outbox.events.addEventListener("change", countWhatOthersSent);
  followOutbox();
  outbox.events.addEventListener("reply", onReply);
  outbox.events.addEventListener("elsewhere", () => outbox.noteOf(bench.queue).revision > shown.revision && refresh());
  byId("panel").addEventListener("drawn", onDrawn);
  document.addEventListener("visibilitychange", refresh);
  setInterval(refresh, REFRESH_MS);
  countWhatOthersSent();
  showQueue();
  refresh(); // readings may have arrived while this page was on its way
  if (bench.port) linkBalance(byId("port"), bench.port);
  keepPage(bench.page);
  document.documentElement.dataset.bench = "ready";
}

useBench(bench);
const releaseEnter = takeEnter();
byId("reading").addEventListener("paste", onPaste);

// Without storage nothing could wait safely, so the plain form does the job.
function leaveToPlainForm() {
  releaseEnter();
  byId("no-storage").hidden = !byId("old-browser").hidden;
}

outbox.ready.then((able) => (able ? start() : leaveToPlainForm()));
