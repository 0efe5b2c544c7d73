// Type, Enter, next pack. Every figure on the page comes from the server.

import { gatherer, router } from "./lines.js";
import { keepLive, keepPage, keptLive } from "./offline.js";
import * as outbox from "./outbox.js";
import { connectBalance } from "./serial.js";
import { beep, heldField, showLink, showNotice, showWaiting } from "./waiting.js";

const REFRESH_MS = 10000;
const BY_HAND = /^ ?[\d.,](?: ?[\d.,])* ?[a-z]{0,2} ?$/i;

const bench = JSON.parse(document.getElementById("bench-data").textContent);
const byId = (id) => document.getElementById(id);
const field = byId("reading");
const label = byId("label"); // of an unequal pack
const saved = byId("saved");
const words = (template, n) => template.replace("{n}", n);

let { count, revision } = bench;
let asOf = bench.time; // when the server last told how things stand
let reached = false; // until it is, this page may be an old copy
let requestWeight = () => false;

function showQueue() {
  const noted = outbox.noteOf(bench.queue);
  if (!reached && noted.revision > revision) count = noted.count;
  const items = outbox.waiting(bench.queue);
  showWaiting(items, () => (label ?? field).focus());
  if (!items.length) showLink("ok");
  const held = document.querySelector(".held [data-number]"); // always the first that waits
  if (held) held.textContent = words(held.dataset.number, count + 1);
  const next = count + items.filter((item) => !item.lines).length + 1;
  const hint = byId("next-drawn");
  byId("next-position").textContent = next;
  // The draw holds the second sample too, which the first may have made needless.
  const wanted = bench.drawn.length ? byId("progress").max : Infinity;
  const pack = bench.drawn[next - 1]; // its number, or a time such as "07:45"
  const hints = [
    next <= wanted && pack && words(typeof pack === "string" ? hint.dataset.timed : hint.dataset.drawn, pack),
    bench.marked.includes(next) && hint.dataset.marked,
  ];
  hint.textContent = count >= wanted ? hint.dataset.beyond : hints.filter(Boolean).join(" · ");
}

function showLive(live) {
  if (!live.panel || live.revision < revision) return;
  if (live.append && live.revision === revision) return; // a refresh has brought it already
  ({ count, revision } = live);
  outbox.extras.set(bench.queue, { revision });
  byId("panel").innerHTML = live.panel;
  if (live.append) byId("rows").insertAdjacentHTML("afterbegin", live.rows);
  else byId("rows").innerHTML = live.rows;
  asOf = live.time ?? Date.now();
  if (!live.time) keepShown();
}

function keepShown() {
  keepLive(bench.queue, { count, revision, panel: byId("panel").innerHTML, rows: byId("rows").innerHTML });
}

function showAge() {
  const note = byId("as-of");
  const time = new Date(asOf).toLocaleString(document.documentElement.lang.replace(/^en$/, "en-GB"));
  note.textContent = reached ? "" : words(note.dataset.asOf, time);
}

async function refresh() {
  if (document.hidden) return;
  try {
    const response = await fetch(`${bench.url}live/?revision=${revision}`, { redirect: "error" });
    const live = await response.json();
    if (!response.ok) throw new Error(live.error);
    await hearServer(live);
  } catch {
    reached = false;
    const kept = await keptLive(bench.queue);
    if (kept.revision > revision) showLive(kept);
  }
  showAge();
  showQueue();
}

/** The server's word outranks what the browser has noted, which a restore may have outdated. */
async function hearServer(live) {
  const first = !reached;
  showLive(live);
  if (first && live.revision >= revision) count = live.count;
  [reached, asOf] = [true, Date.now()];
  if (!first) return;
  keepShown();
  if (outbox.noteOf(bench.queue).revision > revision) await outbox.note(bench.queue, { count, revision });
}

function onReply({ detail: { item, reply } }) {
  if (item.queue !== bench.queue) return;
  if (reply.status === "saved") {
    const expected = count + 1;
    showLive(reply);
    reached = true;
    showAge();
    const moved = reply.position > expected;
    saved.textContent = words(saved.dataset[moved ? "moved" : "saved"], reply.position ?? expected);
    // On a small screen the list is far from the field.
    const [position, , net, state] = byId("rows").rows[0]?.cells ?? [];
    if ((net?.textContent || state?.children.length) && Number(position.lastChild.textContent) === reply.position) {
      saved.append(` · ${net.textContent} `, ...state.cloneNode(true).children);
    }
  } else if (reply.status === "discarded") {
    refresh();
  } else if (reply.status === "sifted") {
    if (byId("stream-note")) byId("stream-note").textContent = reply.message;
    if (item.earlier && item.prefix && reply.taken.length) freeLabel();
  } else if (reply.message) {
    saved.textContent = "";
    if (reply.status === "ignored") showNotice(item.text ?? item.lines.at(-1), reply.message);
    if (reply.status === "ignored" && label) giveLabelBack(item);
    beep();
  }
}

/** A line that was no weighing has not used its label up. */
function giveLabelBack(item) {
  const [typed] = (item.prefix ?? item.text ?? "").split(" | ");
  if (!typed || label.value || !outbox.isIdle(bench.queue)) return;
  label.value = typed;
  field.focus();
}

function freeLabel() {
  label.value = "";
  label.focus();
}

/** A label goes with the next weight, and the field is then free for the next label. */
function withLabel(content) {
  if (!label) return content;
  const prefix = `${label.value.trim()} | `;
  // Only the server knows whether a stream's lines hold a load. A label still being typed waits.
  if (content.earlier) return document.activeElement === label ? content : { ...content, prefix };
  freeLabel();
  return content.lines ? { ...content, prefix } : { ...content, text: prefix + content.text };
}

function take(entered) {
  const content = withLabel(entered);
  outbox.add(bench, content).catch(() => {
    saved.textContent = "";
    showNotice(content.text ?? content.lines.at(-1), saved.dataset.unstored, { lasting: true });
    beep();
  });
}

const takePrint = (source) => (lines) => take(lines.length > 1 ? { lines, source } : { text: lines[0], source });

// A balance that acts as a keyboard types every line of its print.
const typedPrint = gatherer(takePrint("typed"));

function onEnter(event) {
  event.preventDefault();
  if (document.activeElement === label && label.value.trim() && !field.value.trim()) return field.focus();
  if (field.value.trim()) {
    if (BY_HAND.test(field.value)) {
      typedPrint.flush();
      take({ text: field.value, source: "typed" });
    } else typedPrint.add(field.value);
    field.value = "";
    if (document.activeElement === label) return;
  } else if (typedPrint.lines.length) {
    return;
  } else if (!requestWeight() && outbox.isIdle(bench.queue)) {
    document.querySelector("[data-next], #beside input:not([type=hidden])")?.focus();
    return;
  }
  field.focus();
}

function onKey(event) {
  if (event.key === "ArrowUp" && heldField()) {
    event.preventDefault();
    heldField().select();
  }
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
  outbox.events.addEventListener("change", showQueue);
  outbox.events.addEventListener("reply", onReply);
  outbox.events.addEventListener("link", (event) => showLink(event.detail));
  outbox.events.addEventListener("elsewhere", () => outbox.noteOf(bench.queue).revision > revision && refresh());
  for (const each of [field, label]) each?.addEventListener("keydown", onKey);
  document.addEventListener("visibilitychange", refresh);
  setInterval(refresh, REFRESH_MS);
  showQueue();
  refresh(); // readings may have arrived while this page was on its way
  if (bench.port) {
    const onLine = router(bench.port, {
      print: takePrint("balance"),
      // Whatever lies on the pan when a stream begins may have been taken already.
      stream: (lines, earlier, first) => take({ lines, earlier, ...(first && { armed: false }) }),
    });
    requestWeight = connectBalance(byId("port"), bench.port, onLine);
  }
  keepPage(document.querySelector("[data-worker]").dataset.worker, bench.page);
  document.documentElement.dataset.bench = "ready";
}

// Without storage nothing could wait safely, so the plain form does the job.
function leaveToPlainForm() {
  byId("entry").removeEventListener("submit", onEnter);
  byId("no-storage").hidden = !byId("old-browser").hidden;
}

outbox.extras.set(bench.queue, { revision });
byId("entry").addEventListener("submit", onEnter);
field.addEventListener("paste", onPaste);
outbox.ready.then((able) => (able ? start() : leaveToPlainForm()));
