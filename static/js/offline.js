// Lets the bench open again while the network is down, as it last was.

const CACHE = "fillcheck-bench"; // the worker's, which drops it on logging out

/** Not on HTTPS this does nothing. The readings wait all the same; only a reload needs the network. */
export async function keepPage(page) {
  try {
    navigator.serviceWorker.onmessage = () => (document.documentElement.dataset.offline = "ready");
    const files = performance.getEntriesByType("resource").map((entry) => entry.name);
    const urls = [page, ...files.filter((url) => url.includes("/static/"))];
    (await navigator.serviceWorker.ready).active.postMessage(urls);
  } catch {
    // See above.
  }
}

/** The kept page is as old as its last load, so what was saved since is kept beside it. */
export function keepLive(queue, { count, revision, panel, rows }) {
  const copy = new Response(JSON.stringify({ count, revision, panel, rows, time: Date.now() }));
  self.caches?.open(CACHE).then((cache) => cache.put(`/live/${queue}`, copy)).catch(() => {});
}

export async function keptLive(queue) {
  try {
    return await (await caches.match(`/live/${queue}`)).json();
  } catch {
    return {};
  }
}
