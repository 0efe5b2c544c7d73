// The field page. It loads once; each action goes through the outbox, and its answer is a screen.

import { scanWithCamera } from "./camera.js";
import * as delivery from "./delivery.js";
import * as device from "./device.js";
import { showDeviceStatus } from "./device-status.js";
import { byId, followOutbox, isOfShown, keep, showLive, shown, showQueue, takeEnter, useBench, words } from "./entry.js";
import { address, benchAt, giveFilesBack, paint, restartStreams } from "./field-screen.js";
import { guardForms, mayLeave, setUnsaved } from "./form-guards.js";
import * as outbox from "./outbox.js";
import { beep, showLink, showNotice } from "./waiting.js";

const REFRESH_MS = 10000;
const SENT_WITHIN_MS = 3000;
const GROUP_SEPARATOR = "\x1d";

const site = byId("field").dataset;
const [field, label, stage] = ["reading", "label", "stage"].map(byId);
const barcode = new RegExp(site.barcode);

// The device's own copy of this page comes with no screen, and may stand in for any address.
const drawn = JSON.parse(byId("field-data").textContent);
let page = drawn ? { ...drawn, source: device.SERVER } : { url: location.pathname === site.page ? location.href : site.page, queue: "" };
let awaited = null; // the key of the operation whose answer is the next screen
let isTyped = false; // into a form on the screen, which must then not be drawn anew
let lastScanned = "";
let moving = 0;
let moves = 0; // so that a slow answer does not undo a later move

function show(next, remember = "pushState") {
  if (next.kit && next.kit !== site.kit) return loadAnew(next);
  const earlier = shown.bench;
  [page, awaited, isTyped] = [next, null, false];
  setUnsaved(false);
  outbox.onScreen.clear();
  history[next.url === location.pathname + location.search ? "replaceState" : remember](null, "", next.url);
  paint(next, earlier);
  for (const link of document.querySelectorAll("[data-link=login] a, #logged-out a")) link.search = new URLSearchParams({ next: next.url });
  guardButtons();
}

/** A screen of another release is shown only in a page of that release. */
function loadAnew({ url, source }) {
  const address = new URL(url, location.href);
  if (source !== device.SERVER) address.searchParams.set("offline", "");
  setUnsaved(false);
  location.replace(address);
}

async function ask(url) {
  const { link, text, source, kit } = await device.get(url);
  if (text !== undefined) return { ...JSON.parse(text), source, kit };
  if (link === "login") return showLink(link);
  throw new Error(link);
}

/** A screen is drawn after what was entered before it, unless that cannot be sent now. */
async function sent() {
  const isSending = () => !outbox.isIdle(page.queue) && !outbox.waiting(page.queue)[0]?.held;
  for (const start = Date.now(); isSending() && Date.now() - start < SENT_WITHIN_MS; ) {
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
}

async function go(url, remember) {
  const move = ++moves;
  moving += 1;
  try {
    await sent();
    const next = await ask(url);
    if (next && move === moves) show(next, remember);
  } catch {
    showNotice("", site.unreached);
  } finally {
    moving -= 1;
  }
}

async function refresh() {
  const { bench, revision, source } = shown;
  if (document.hidden || !bench || awaited) return;
  const live = await ask(`${bench.liveUrl}&${new URLSearchParams({ revision, source })}`).catch(() => null);
  if (live && bench === shown.bench) showLive(live);
  showQueue();
}

function expect(key) {
  awaited = key;
  moves += 1;
}

/** The new test will have the scan's key, so its packs need not wait for the answer. */
function scan(text, name = "") {
  const key = outbox.newKey();
  const port = shown.bench?.port;
  const [first, ...behind] = outbox.waiting(page.queue);
  if (first?.scan && first.held && !behind.length) outbox.discard(first); // the new code is its correction
  if (shown.bench?.labelled && label.value.trim() && text !== lastScanned) showNotice(`${shown.bench.name}: ${label.value}`, site.unweighed);
  lastScanned = text;
  useBench(benchAt(page, key, "", { name: name || text, scanned: name ? undefined : text, port }));
  keep({ queue: page.queue, url: address("scan", page.at), name: name || text }, { key, text, source: "typed", scan: true, picked: Boolean(name) });
  expect(key);
  restartStreams();
  showLookingUp(name || text);
}

function showLookingUp(text) {
  const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const prompt = made("label", { htmlFor: "reading", className: "form-label", textContent: `${site.pack} ` });
  prompt.append(made("span", { id: "next-position", textContent: "1" }));
  byId("head").replaceChildren(made("h1", { textContent: words(site.lookingUp, text.replaceAll(GROUP_SEPARATOR, " ")) }));
  byId("prompt").replaceChildren(prompt);
  for (const id of ["stage", "help", "saved"]) byId(id).replaceChildren();
  byId("label-box").hidden = true;
  field.focus();
}

/** A barcode leads on from either field. Where no reading is due, any text is looked up. */
function divertScan() {
  const from = document.activeElement === label ? label : field;
  const text = from.value.trim();
  if (!text || (shown.bench && !barcode.test(text))) return false;
  from.value = "";
  scan(text);
  return true;
}

function submit(event) {
  event.preventDefault();
  if (awaited) return;
  const [form, button, key] = [event.target, event.submitter, outbox.newKey()];
  const entries = [...new FormData(form)].filter(([, value]) => !(value instanceof File) || value.name);
  if (button?.name) entries.push([button.name, button.value]);
  const url = address(form.closest("[data-do]").dataset.do, form.dataset.at ?? page.at);
  const name = (form.querySelector("h2") ?? byId("head").querySelector("h1")).textContent;
  outbox.waiting(page.queue).filter((item) => item.form && item.held && item.url === url).forEach(outbox.discard);
  expect(key);
  outbox.onScreen.add(key);
  stage.setAttribute("aria-busy", "true");
  keep({ queue: page.queue, url, name }, { key, form: entries });
}

function onReply({ detail: { item, reply } }) {
  if (item.queue !== page.queue || !page.parts) return;
  if (item.key === awaited && reply.page) {
    show({ ...reply.page, source: reply.source, kit: reply.kit });
    isTyped = reply.status !== "saved";
    setUnsaved(isTyped && Boolean(item.form));
    if (reply.status === "saved") sendDescribed();
    else beep();
    if (reply.status !== "saved" && item.form) giveFilesBack(item.form);
  } else if (item.key === awaited) {
    showNotice(item.name, reply.message, { lasting: true });
    release();
  } else if (!isOfShown(item) || reply.status === "discarded") {
    if (reply.message && !isOfShown(item)) beep();
    if (shown.bench) refresh();
    else if (!awaited && !isTyped && !reply.message && !moving) go(page.url);
  }
}

/** Readings that waited for their product go in once it is described. */
function sendDescribed() {
  const [first] = outbox.waiting(page.queue);
  if (first?.held?.describe_at) outbox.mend(first, first.text?.trim());
}

function release() {
  awaited = null;
  outbox.onScreen.clear();
  stage.removeAttribute("aria-busy");
  if (shown.bench?.scanned !== undefined || !stage.childElementCount) go(page.url);
}

/** Another tab may send the awaited operation, and then it gets the answer. */
function catchUp() {
  const item = outbox.unsent(page.queue).find((each) => each.key === awaited);
  if (!awaited || (!item && !outbox.isStored())) return refresh();
  if (!item) go(`${site.page}?${page.at}&after=${awaited}`);
  else if (item.held && item.form) outbox.mend(item);
  else if (item.held) release();
}

function onMended({ detail: item }) {
  if (!(item.form || item.scan)) return;
  expect(item.key);
  if (item.form) outbox.onScreen.add(item.key);
}

function guardButtons() {
  const waits = outbox.waiting(page.queue).some((item) => !outbox.onScreen.has(item.key));
  for (const button of stage.querySelectorAll("[data-needs-idle]")) button.disabled = waits;
}

function onClick(event) {
  const target = event.target.closest("a[href], [data-pick], [data-camera], [data-print]");
  if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (target.dataset.pick) scan(target.dataset.pick, target.textContent);
  else if ("camera" in target.dataset) scanWithCamera((text) => barcode.test(text)).then((text) => text && scan(text));
  else if ("print" in target.dataset) print();
  else if (target.pathname === site.page) {
    event.preventDefault();
    if ("cancel" in target.dataset || mayLeave()) go(target.href);
  } else if (target.closest("#stage") && (page.source !== device.SERVER || !delivery.state.isReached)) {
    event.preventDefault(); // and the device numbers its rows otherwise than the server
    showNotice("", site.needsServer);
  }
}

/** Once the server has caught up, its own screen takes the place of the device's. */
async function onDelivery() {
  const isQuiet = () => !awaited && !isTyped && !moving && outbox.isIdle(page.queue) && !field.value && !label.value;
  const was = page;
  if (was.source === device.SERVER || !isQuiet() || (await device.standing()).isInCharge) return;
  const next = await ask(was.url).catch(() => null);
  if (next?.source === device.SERVER && page === was && isQuiet() && !(await device.standing()).isInCharge) show(next, "replaceState");
}

// A hand scanner types the separator of a GS1 code as Ctrl and ].
function onKey(event) {
  if (!event.ctrlKey || event.altKey || !(event.key === "]" || event.code === "BracketRight")) return;
  event.preventDefault();
  event.target.value += GROUP_SEPARATOR;
}

// A field would join the lines of a pasted column into one number.
function onPaste(event) {
  if (!/[\r\n]/.test(event.clipboardData.getData("text").trim())) return;
  event.preventDefault();
  showNotice("", site.pasted);
}

async function start() {
  followOutbox();
  takeEnter(divertScan);
  const handlers = { reply: onReply, elsewhere: catchUp, mended: onMended, change: guardButtons };
  for (const [type, handler] of Object.entries(handlers)) outbox.events.addEventListener(type, handler);
  for (const each of [field, label]) each.addEventListener("keydown", onKey);
  field.addEventListener("paste", onPaste);
  stage.addEventListener("submit", submit);
  guardForms(stage);
  for (const type of ["input", "pointerdown"]) stage.addEventListener(type, (event) => (isTyped ||= Boolean(event.target.closest("form"))));
  byId("field").addEventListener("click", onClick);
  addEventListener("popstate", () => (mayLeave() ? go(location.href, "replaceState") : history.pushState(null, "", page.url)));
  document.addEventListener("visibilitychange", refresh);
  setInterval(refresh, REFRESH_MS);
  delivery.events.addEventListener("change", onDelivery);
  showDeviceStatus();
  if (![site.page, "/"].includes(location.pathname)) showNotice("", site.needsServer);
  if (drawn && !(await device.standing()).unsent) show(page, "replaceState");
  else {
    byId("starting").hidden = false;
    await go(drawn ? location.href : page.url, "replaceState");
  }
  document.documentElement.dataset.field = "ready";
}

byId("entry").dataset.queue = page.queue;
outbox.ready.then((able) => (able ? start() : (byId("no-storage").hidden = !byId("old-browser").hidden)));
