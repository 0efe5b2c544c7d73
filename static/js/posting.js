// Sends one item of the outbox. docs/reference/architecture.md describes the exchange.

const TIMEOUT_MS = 15000;
const WITH_PHOTOS_MS = 300000;
const LONGEST_WAIT = 3e7; // seconds

// Read each time: logging in again changes it.
const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";

function fields(item, extras) {
  const { text, key, source, user, confirmed = "", label = "" } = item;
  if (item.lines) {
    const named = (name, lines = []) => lines.map((line) => [name, line]);
    // Only a print has a source. The lines of a stream have none.
    return [["armed", item.armed], ["print", source ?? ""], ...named("line", item.lines), ...named("earlier", item.earlier)];
  }
  if (item.discarded) return { key, user, discarded: true };
  const waited = Math.min(Math.max(0, Math.round((Date.now() - item.time) / 1000)), LONGEST_WAIT);
  if (item.form) return [...item.form, ...Object.entries({ key, user, waited })];
  const [, begun = ""] = item.queue.split(".");
  return { text, key, source, user, confirmed, waited, begun, ...(label && { label }), revision: 0, ...extras };
}

function withFiles(entries) {
  const body = new FormData();
  for (const [name, value] of entries) body.append(name, value);
  return body;
}

/** Gives the state of the `link`, and the server's `reply` unless it must be tried again. */
export async function post(item, extras) {
  const patience = new AbortController();
  const hasFiles = item.form?.some(([, value]) => value instanceof Blob);
  const timer = setTimeout(() => patience.abort(), hasFiles ? WITH_PHOTOS_MS : TIMEOUT_MS);
  try {
    const response = await fetch(item.lines ? item.siftUrl : item.url, {
      method: "POST",
      headers: { Accept: "application/json", "X-CSRFToken": csrfToken() },
      body: hasFiles ? withFiles(fields(item)) : new URLSearchParams(fields(item, extras)),
      redirect: "manual",
      signal: patience.signal,
    });
    if (response.type === "opaqueredirect" || [401, 403].includes(response.status)) return { link: "login" };
    let reply = response.ok || response.status === 409 ? await response.json() : null;
    if ([400, 404, 413].includes(response.status)) {
      reply = { status: "refused", message: `${response.status} ${response.statusText}` };
    }
    if (reply?.status) return { link: "ok", reply };
  } catch {
    // No answer, or a hotspot's page in place of one.
  } finally {
    clearTimeout(timer);
  }
  return { link: "offline" };
}
