// On every page: deliver what waits, keep an inspector's device fit for a day without a network,
// and clear it on logging out.

import * as delivery from "./delivery.js";
import * as journal from "./journal.js";
import * as storage from "./storage.js";

const COPY = "/field/copy/";
const FRESH_MS = 5 * 60 * 1000;
const LOOK_MS = 60 * 1000;
const KITS = "/field/kit/";
const BENCH_CACHE = "fillcheck-bench";

const inspector = document.getElementById("unsent")?.dataset.user;
const logout = document.getElementById("logout");
let isLeaving = false;

/** Only HTTPS and localhost have these. */
export const isPossible = Boolean(navigator.serviceWorker && navigator.locks && self.caches);
const installed = isPossible && navigator.serviceWorker.register("/offline-worker.js").catch(() => null);

export async function ownCopy() {
  const copy = isPossible && (await journal.kept("copy").catch(() => null));
  return copy && copy.user === inspector ? copy : null;
}

/** A kit counts only once a copy names it, and that is stored after the kit's last file. */
async function fetchKit({ kit, files }) {
  const cache = await caches.open(kit);
  const has = new Set((await cache.keys()).map((request) => new URL(request.url).pathname));
  const missing = files.map((name) => kit + name).filter((url) => !has.has(url));
  const fetchNext = async () => {
    while (missing.length) await cache.add(missing.pop());
  };
  await Promise.all([fetchNext(), fetchNext()]); // the other connections stay free for readings
}

async function dropOtherKits(kit) {
  const older = (await caches.keys()).filter((name) => name.startsWith(KITS) && name !== kit);
  await Promise.all([...older, ...(older.length ? [BENCH_CACHE] : [])].map((name) => caches.delete(name)));
}

async function fetchCopy() {
  if (await journal.countUnsent(inspector)) return;
  const upTo = await journal.lastNumber();
  const response = await fetch(COPY, { redirect: "error" });
  const receivedAt = Date.now();
  const copy = { ...(await response.json()), receivedAt };
  if (copy.user !== inspector) return;
  await fetchKit(copy);
  await navigator.serviceWorker.ready;
  if (isLeaving || !(await journal.takeCopy(copy, upTo))) return;
  storage.askToPersist();
  await dropOtherKits(copy.kit);
}

/** A copy that is younger than `within` will do. */
export async function refreshCopy(within = 0) {
  if (!inspector || !(await installed) || !delivery.state.isReached) return;
  await navigator.locks.request("fillcheck-copy", async () => {
    const age = Date.now() - (await ownCopy())?.receivedAt;
    if (!(age >= 0 && age < within)) await fetchCopy().catch(() => {});
  });
  delivery.tell({});
}

async function logOut(event) {
  event.preventDefault();
  const { readings } = await storage.read().catch(() => ({ readings: [] }));
  const isUnsent = readings.some((item) => item.user === inspector) || (inspector && (await journal.countUnsent(inspector).catch(() => 0)));
  if (isUnsent) return document.getElementById("still-unsent").removeAttribute("hidden");
  isLeaving = true;
  await journal.forget().catch(() => {});
  logout.submit();
}

async function start() {
  const isLoggedIn = Boolean(logout || inspector);
  const copy = await journal.kept("copy");
  if (copy && isLoggedIn && copy.user !== inspector) await journal.forget();
  await delivery.keepDelivering();
  const keepFresh = () => document.hidden || refreshCopy(FRESH_MS);
  setInterval(keepFresh, LOOK_MS);
  const isDue = document.getElementById("field") || location.pathname === "/" || copy?.language !== document.documentElement.lang;
  await refreshCopy(isDue ? 0 : FRESH_MS);
}

if (self.indexedDB && document.documentElement.dataset.browser !== "old") logout?.addEventListener("submit", logOut);
if (isPossible) start().catch(() => {});
