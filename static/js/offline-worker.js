// Answers for the server while it cannot be reached: with the kit's files, the field page of the
// device's copy, or the copy of a single inspection's bench. Pages ask the network first.

const BENCH_CACHE = "fillcheck-bench";
const OWN_CACHE = "fillcheck-no-network";
const NO_NETWORK = ["/no-network/", "/static/vendor/bootstrap/bootstrap.min.css"];
const KEPT = /^\/static\/|^\/inspections\/\d+\/(tare|density|weighing)\/$/;
const [FIELD, KITS] = ["/field/", "/field/kit/"];
const PATIENCE_MS = 5000;

addEventListener("install", (event) => event.waitUntil(caches.open(OWN_CACHE).then((cache) => cache.addAll(NO_NETWORK)).then(skipWaiting)));
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

async function keep(url) {
  const response = await fetch(url);
  if (response.ok && !response.redirected) await (await caches.open(BENCH_CACHE)).put(url, response);
}

addEventListener("message", (event) => {
  const kept = Promise.allSettled(event.data.map(keep));
  event.waitUntil(kept.then(() => event.source.postMessage("kept")));
});

const cached = (url) => caches.match(url, { ignoreVary: true });

/** storage.js makes the database, so this leaves it alone if there is none. */
function fieldPage() {
  return new Promise((resolve) => {
    const opening = indexedDB.open("fillcheck");
    opening.onupgradeneeded = () => opening.transaction.abort();
    opening.onerror = () => resolve(null);
    opening.onsuccess = ({ target: { result: database } }) => {
      const reading = database.objectStoreNames.contains("device") && database.transaction("device").objectStore("device").get("copy");
      database.close();
      if (!reading) return resolve(null);
      reading.onerror = () => resolve(null);
      reading.onsuccess = ({ target: { result: copy } }) =>
        resolve(copy && new Response(copy.shell, { headers: { "Content-Type": "text/html; charset=utf-8", "Content-Security-Policy": copy.policy } }));
    };
  });
}

/** A server that is there but cannot work says why itself, unless there is something better to show. */
async function networkOr(request, standIn, lastResort = () => null) {
  try {
    const response = await fetch(request);
    if ([502, 504].includes(response.status)) return (await standIn()) ?? (await lastResort()) ?? response; // a proxy's
    return response.status > 500 ? ((await standIn()) ?? response) : response;
  } catch {
    return (await standIn()) ?? (await lastResort()) ?? Response.error();
  }
}

async function openField(request, url) {
  const own = await fieldPage();
  if (own && url.searchParams.has("offline")) return own;
  const answer = networkOr(request, () => own, () => cached(NO_NETWORK[0]));
  return own ? Promise.race([answer, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, own))]) : answer;
}

function answerTo(request) {
  const url = new URL(request.url);
  const anyPage = async () => request.mode === "navigate" ? ((await fieldPage()) ?? cached(NO_NETWORK[0])) : null;
  if (url.pathname.startsWith(KITS)) return cached(url.pathname).then((response) => response ?? fetch(request));
  if (url.pathname === FIELD && request.mode === "navigate") return openField(request, url);
  if (KEPT.test(url.pathname)) return networkOr(request, () => cached(request.url), anyPage);
  return request.mode === "navigate" ? networkOr(request, () => null, anyPage) : null;
}

addEventListener("fetch", (event) => {
  if (new URL(event.request.url).pathname === "/logout/") event.waitUntil(caches.delete(BENCH_CACHE));
  const answer = event.request.method === "GET" && answerTo(event.request);
  if (answer) event.respondWith(answer);
});
