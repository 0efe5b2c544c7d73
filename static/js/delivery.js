// Sends the journal's unsent entries, oldest first, from whichever page is open and with nobody logged in.

import * as journal from "./journal.js";

const ADDRESS = "/field/deliveries/";
const AT_ONCE = 100;
const RETRY_MS = 2000;
const TIMEOUT_MS = 60000;
const WITH_PHOTOS_MS = 300000;

/** "change" tells that the `state` has. `kept` says that the server holds entries for a decision. */
export const events = new EventTarget();
export const state = { isReached: navigator.onLine, isLoggedOut: false, kept: false };

// Read each time: logging in again changes it.
export const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";

export function tell(changes) {
  Object.assign(state, changes);
  events.dispatchEvent(new Event("change"));
}

/** Another request has found the `link` so. */
export function hear(link) {
  const now = { isReached: link !== "offline", isLoggedOut: link === "offline" ? state.isLoggedOut : link === "login" };
  if (Object.keys(now).some((name) => now[name] !== state[name])) tell(now);
}

/** An entry with photos travels alone. */
function nextOf(rows) {
  const end = rows.findIndex((row) => row.files.length || row.user !== rows[0].user);
  return rows.slice(0, end < 0 ? rows.length : Math.max(1, end));
}

async function send({ user, stamp }, rows) {
  const [body, now, patience] = [new FormData(), Date.now(), new AbortController()];
  const entries = rows.map(({ key, stamp, time, entry }) => ({ key, stamp, waited: now - time, entry }));
  body.append("user", user);
  body.append("delivery", JSON.stringify({ entries }));
  for (const { key, files } of rows) for (const [field, file] of files) body.append(`${key}/${field}`, file);
  const timer = setTimeout(() => patience.abort(), rows[0]?.files.length ? WITH_PHOTOS_MS : TIMEOUT_MS);
  const giveUp = () => patience.abort(); // it may hang on a network that is gone
  addEventListener("online", giveUp);
  try {
    const headers = { Accept: "application/json", "Fillcheck-Stamp": stamp, "X-CSRFToken": csrfToken() };
    const response = await fetch(ADDRESS, { method: "POST", headers, body, signal: patience.signal });
    if (response.status === 401) return tell({ isReached: true });
    const { status, kept } = await response.json();
    if (status !== "received") throw new Error(response.statusText);
    await journal.markSent(rows);
    tell({ isReached: true, kept });
    return true;
  } catch {
    return tell({ isReached: false });
  } finally {
    clearTimeout(timer);
    removeEventListener("online", giveUp);
  }
}

async function sendAll() {
  for (;;) {
    const rows = nextOf(await journal.unsent(undefined, AT_ONCE));
    const sender = rows[0] ?? (!state.isReached && (await journal.kept("copy"))); // with no entries, it only knocks
    if (!sender || !(await send(sender, rows))) return;
  }
}

export const deliver = () => navigator.locks.request("fillcheck-delivery", { ifAvailable: true }, (lock) => lock && sendAll().catch(() => {}));

export function keepDelivering() {
  addEventListener("online", deliver);
  addEventListener("offline", () => tell({ isReached: false }));
  setInterval(deliver, RETRY_MS);
  return deliver();
}
