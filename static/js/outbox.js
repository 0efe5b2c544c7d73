// Readings and a visit's other operations wait here, in the browser's storage, until the server has them.
//
// Any tab may send the oldest of a queue, and removes it only when it is acknowledged; the server
// knows a repeat by its key. That gives each reading exactly once and in order, without locks.

import { post } from "./posting.js";
import * as storage from "./storage.js";

const RETRY_MS = 2000;
const NOTICED_WITHIN_MS = 10000;

const owner = document.getElementById("unsent").dataset;
const isOld = document.documentElement.dataset.browser === "old";
const otherTabs = isOld ? null : new BroadcastChannel("fillcheck-outbox");
const sending = new Set();

let stored = { readings: [], notes: [] }; // only what is on the disk, so only that is ever shown
let lastOrder = 0;
let storing = 0;

/** "change": what waits; "reply": an answer; "mended": an item goes again; "link": ok, offline or login. */
export const events = new EventTarget();
const tell = (type, detail) => events.dispatchEvent(new CustomEvent(type, { detail }));

/** What the open bench adds to a request: the revision that it shows, and from which source. */
export const extras = new Map();

/** The keys of the forms that are still on the screen, which shows their refusal itself. */
export const onScreen = new Set();

/** A visit has one queue for all its benches. */
export const benchOf = (item) => item.bench ?? item.queue;

/** The oldest first; of one queue, or of all. A discarded one has yet to be reported. */
export const unsent = (queue) =>
  stored.readings
    .filter((item) => !queue || item.queue === queue)
    .sort((a, b) => a.order - b.order || a.key.localeCompare(b.key));

export const waiting = (queue) => unsent(queue).filter((item) => !item.discarded);
export const isStored = () => !storing;
export const isIdle = (queue) => isStored() && !waiting(queue).length;
export const isMine = (item) => item.user === owner.user;

/** How many readings the server had after the last that any page sent, and at which revision. */
export const noteOf = (queue) => stored.notes.find((note) => note.queue === queue) ?? {};

export const { newKey } = storage;

const mine = () => ({ user: owner.user, userName: owner.name });

async function change(work, beforeTelling = () => {}) {
  stored = await storage.write(work);
  beforeTelling();
  tell("change");
  otherTabs.postMessage(null);
}

async function addToNote(notes, queue, fields) {
  notes.put({ ...(await storage.get(notes, queue)), queue, ...fields });
}

export const note = (queue, fields) => change(({ notes }) => addToNote(notes, queue, fields));

/** `content` is a text and its source, a balance's `lines`, or a `form`'s entries. It fails if not stored. */
export async function add({ queue, bench, url, siftUrl, name }, content) {
  const time = Date.now();
  storing += 1;
  try {
    await ready;
    lastOrder = Math.max(time, lastOrder + 1, (unsent(queue).at(-1)?.order ?? 0) + 1); // a clock may go back
    const item = { queue, bench, url, siftUrl, name, key: newKey(), order: lastOrder, time, ...mine(), ...content };
    await change(({ readings }) => void readings.put(item));
  } finally {
    storing -= 1;
  }
  storage.askToPersist();
  send(queue);
}

/** Sends a held reading again. Left unchanged after a query, it counts as confirmed. */
export function mend(item, text) {
  const unchanged = text === item.text?.trim();
  const changes = unchanged || item.lines || item.form ? {} : { text, source: "typed" };
  const confirmed = unchanged && item.held.status === "queried" ? item.text : "";
  const key = item.held.code === "conflict" ? newKey() : item.key;
  const mended = { ...item, ...changes, key, confirmed, held: null };
  tell("mended", mended);
  return replace(item, mended);
}

/** The server is told, because it keeps a queried value on record until it has an answer. */
export function discard(item) {
  const isReading = !(item.lines || item.form || item.scan);
  return replace(item, isReading ? { ...item, ...mine(), discarded: true, held: null } : null);
}

async function replace(item, replacement) {
  await change(async ({ readings }) => {
    if (!(await storage.get(readings, item.key))) return; // another tab was quicker
    readings.delete(item.key);
    if (replacement) readings.put(replacement);
  });
  send(item.queue);
}

/** All else waits behind a held item, but a form may be what mends it. */
function nextOf(queue) {
  const items = unsent(queue);
  return items[0]?.held ? items.find((item) => item.form && !item.held) : items[0];
}

async function send(queue) {
  if (sending.has(queue)) return;
  sending.add(queue);
  try {
    for (;;) {
      const item = nextOf(queue);
      if (!item || !isMine(item)) break;
      if (item.lines && !("armed" in item)) {
        // Fixed at the first try, so that a repeat is sifted the same way.
        await replace(item, { ...item, armed: noteOf(benchOf(item)).armed === true });
        continue;
      }
      const { link, reply, forJournal } = await post(item, extras.get(benchOf(item)));
      tell("link", link);
      if (!reply) break;
      await settle(item, reply, forJournal);
    }
  } catch {
    // The storage has failed. The reading is still in it, and is sent again.
  } finally {
    sending.delete(queue);
  }
}

function settle(item, reply, forJournal) {
  // By now the inspector has gone on, and may believe that this line was a pack.
  const unnoticed = Date.now() - item.time > NOTICED_WITHIN_MS || !extras.has(benchOf(item));
  if (reply.status === "ignored" && reply.message && unnoticed) reply.status = "refused";
  const work = async ({ readings, notes, journal }) => {
    if (forJournal) journal.add(forJournal);
    const now = await storage.get(readings, item.key);
    // Another tab may have settled it, or mended it since.
    if (!now || ["text", "confirmed", "discarded"].some((name) => now[name] !== item[name])) return;
    if (["queried", "refused"].includes(reply.status) && !item.discarded && !onScreen.has(item.key)) {
      readings.put({ ...item, held: { ...reply, page: undefined } });
      return;
    }
    readings.delete(item.key);
    if (reply.revision) await addToNote(notes, benchOf(item), { count: reply.count, revision: reply.revision });
    if (reply.status !== "sifted") return;
    reply.taken.forEach((text, index) => {
      const place = { key: `${item.key}.${index}`, order: item.order + (index + 1) / 256 };
      readings.put({ ...item, ...place, lines: null, text: (item.prefix ?? "") + text, source: item.source ?? "balance" });
    });
    await addToNote(notes, benchOf(item), { armed: reply.armed });
  };
  return change(work, () => tell("reply", { item, reply }));
}

async function look() {
  await storage.takeOverOld();
  stored = await storage.read();
  tell("change");
}

async function sendAll() {
  await look().catch(() => {});
  for (const queue of new Set(unsent().map((item) => item.queue))) send(queue);
}

/** It says whether readings can wait in this browser at all. */
export const ready = isOld ? Promise.resolve(false) : look().then(() => true, () => false);

ready.then((able) => {
  if (!able) return;
  otherTabs.onmessage = () => look().then(() => tell("elsewhere"), () => {});
  addEventListener("online", sendAll);
  addEventListener("beforeunload", (event) => storing && event.preventDefault());
  setInterval(sendAll, RETRY_MS);
  sendAll();
});
