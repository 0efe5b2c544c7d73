// Type, Enter, next pack: the entry of a bench, on its own page and on the field page.
// Every figure that it shows comes from Fillcheck's Python, on the server or on the device.

import { SERVER } from "./device.js";
import { gatherer, router } from "./lines.js";
import * as outbox from "./outbox.js";
import { connectBalance } from "./serial.js";
import { offerTimer } from "./timer.js";
import { beep, heldField, showLink, showNotice, showWaiting, textOf } from "./waiting.js";

const BY_HAND = /^ ?[\d.,](?: ?[\d.,])* ?[a-z]{0,2} ?$/i;

export const byId = (id) => document.getElementById(id);
export const words = (template, n) => template.replace("{n}", () => n);

const field = byId("reading");
const saved = byId("saved");

/** The bench that takes readings now, if any, and how far the page has followed it. Each source counts its own revisions. */
export const shown = { bench: null, count: 0, revision: 0, source: SERVER };

const label = () => (shown.bench?.labelled ? byId("label") : null); // of an unequal pack
const queue = () => byId("entry").dataset.queue;
export const isOfShown = (item) => Boolean(shown.bench) && outbox.benchOf(item) === outbox.benchOf(shown.bench);
export const focusEntry = () => (label() && !label().value ? label() : field).focus();

let requestWeight = () => false;

export function useBench(bench) {
  typedPrint.flush();
  outbox.extras.clear();
  Object.assign(shown, { bench, count: bench?.count, revision: bench?.revision, source: bench?.source ?? SERVER });
  if (bench) outbox.extras.set(outbox.benchOf(bench), { revision: shown.revision, source: shown.source });
  offerTimer(byId("timer"));
}

export function showQueue() {
  const items = outbox.waiting(queue());
  showWaiting(items, () => (label() ?? field).focus());
  if (!items.length) showLink("ok");
  for (const number of document.querySelectorAll(".held [data-number]")) {
    const held = number.closest(".held").dataset; // a held reading is always the first that waits
    number.textContent = isOfShown(held) ? words(number.dataset.number, shown.count + 1) : held.name && `${held.name}:`;
  }
  if (!shown.bench || !byId("next-position")) return;

  const { drawn, marked } = shown.bench;
  const next = shown.count + items.filter((item) => isOfShown(item) && !item.lines).length + 1;
  const hint = byId("next-drawn");
  byId("next-position").textContent = next;
  if (!hint) return;
  // The draw holds the second sample too, which the first may have made needless.
  const wanted = drawn.length ? byId("progress").max : Infinity;
  const pack = drawn[next - 1]; // its number, or a time such as "07:45"
  const hints = [
    next <= wanted && pack && words(typeof pack === "string" ? hint.dataset.timed : hint.dataset.drawn, pack),
    marked.includes(next) && hint.dataset.marked,
  ];
  hint.textContent = shown.count >= wanted ? hint.dataset.beyond : hints.filter(Boolean).join(" · ");
}

export function showLive(live) {
  const { count, revision, source = SERVER } = live;
  const ahead = source === shown.source ? revision - shown.revision : 1;
  if (!live.panel || !byId("panel") || ahead < 0) return;
  if (live.append && (!ahead || source !== shown.source)) return; // a refresh has brought it already
  Object.assign(shown, { count, revision, source });
  outbox.extras.set(outbox.benchOf(shown.bench), { revision, source });
  byId("panel").innerHTML = live.panel;
  if (live.append) byId("rows").insertAdjacentHTML("afterbegin", live.rows);
  else byId("rows").innerHTML = live.rows;
  byId("panel").dispatchEvent(new CustomEvent("drawn", { detail: live }));
}

function onReply({ detail: { item, reply } }) {
  if (!isOfShown(item)) return;
  if (reply.status === "saved") {
    const expected = shown.count + 1;
    showLive(reply);
    const moved = reply.position > expected;
    saved.textContent = words(saved.dataset[moved ? "moved" : "saved"], reply.position ?? expected);
    // On a small screen the list is far from the field.
    const [position, , net, state] = byId("rows")?.rows[0]?.cells ?? [];
    if ((net?.textContent || state?.children.length) && Number(position.lastChild.textContent) === reply.position) {
      saved.append(` · ${net.textContent} `, ...state.cloneNode(true).children);
    }
  } else if (reply.status === "sifted") {
    if (byId("stream-note")) byId("stream-note").textContent = reply.message;
    if (item.earlier && item.prefix && reply.taken.length) freeLabel();
  } else if (reply.message) {
    saved.textContent = "";
    if (reply.status === "ignored") showNotice(textOf(item), reply.message);
    if (reply.status === "ignored" && label()) giveLabelBack(item);
    beep();
  }
}

/** A line that was no weighing has not used its label up. */
function giveLabelBack(item) {
  const [typed] = (item.prefix ?? item.text ?? "").split(" | ");
  if (!typed || label().value || !outbox.isIdle(queue())) return;
  label().value = typed;
  field.focus();
}

function freeLabel() {
  label().value = "";
  label().focus();
}

/** A label goes with the next weight, and the field is then free for the next label. */
function withLabel(content) {
  const { scanned } = shown.bench; // a barcode whose answer is not there yet
  if (scanned && !content.earlier) {
    shown.bench.scanned = "";
    return { ...content, label: scanned };
  }
  if (!label()) return content;
  const prefix = `${label().value.trim()} | `;
  // Only the server knows whether a stream's lines hold a load. A label still being typed waits.
  if (content.earlier) return document.activeElement === label() ? content : { ...content, prefix };
  freeLabel();
  return content.lines ? { ...content, prefix } : { ...content, text: prefix + content.text };
}

/** `target` names the queue and the address. What cannot be stored stays on the screen. */
export function keep(target, content) {
  return outbox.add(target, content).catch(() => {
    saved.textContent = "";
    showNotice(textOf({ ...target, ...content }), saved.dataset.unstored, { lasting: true });
    beep();
  });
}

const take = (entered) => keep(shown.bench, withLabel(entered));
const asPrint = (lines, source) => (lines.length > 1 ? { lines, source } : { text: lines[0], source });

// A balance that acts as a keyboard types every line of its print.
const typedPrint = gatherer((lines) => take(asPrint(lines, "typed")));

function onEnter() {
  if (document.activeElement === label() && label().value.trim() && !field.value.trim()) return field.focus();
  if (field.value.trim()) {
    if (BY_HAND.test(field.value)) {
      typedPrint.flush();
      take({ text: field.value, source: "typed" });
    } else typedPrint.add(field.value);
    field.value = "";
    if (document.activeElement === label()) return;
  } else if (typedPrint.lines.length) {
    return;
  } else if (!requestWeight() && outbox.isIdle(queue())) {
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

/** Enter takes a reading, unless `divert` says that it has taken the text itself. Gives the undoing. */
export function takeEnter(divert = () => false) {
  function onSubmit(event) {
    event.preventDefault();
    if (!divert() && shown.bench) onEnter();
  }
  byId("entry").addEventListener("submit", onSubmit);
  return () => byId("entry").removeEventListener("submit", onSubmit);
}

export function followOutbox() {
  outbox.events.addEventListener("change", showQueue);
  outbox.events.addEventListener("reply", onReply);
  outbox.events.addEventListener("link", (event) => showLink(event.detail));
  for (const each of [field, byId("label")]) each?.addEventListener("keydown", onKey);
}

/** A balance's lines count only while the bench is one of its own. Gives the router of its lines. */
export function linkBalance(box, settings, onStray = () => {}) {
  const isExpected = () => shown.bench?.port?.balance === settings.balance;
  const onLine = router(settings, {
    print: (lines) => (isExpected() ? take(asPrint(lines, "balance")) : onStray(lines.at(-1))),
    // Whatever lies on the pan when a stream begins may have been taken already.
    stream: (lines, earlier, first) => isExpected() && take({ lines, earlier, ...(first && { armed: false }) }),
  });
  const [request, others] = [connectBalance(box, settings, onLine), requestWeight];
  requestWeight = () => (isExpected() ? request() : others());
  return onLine;
}
