// Sends one item of the outbox. docs/reference/architecture.md describes the exchange.

import { csrfToken, hear } from "./delivery.js";
import * as device from "./device.js";

const TIMEOUT_MS = 15000;
const WITH_PHOTOS_MS = 300000;
const LONGEST_WAIT = 3e7; // seconds

function fields(item) {
  const { text, key, source, user, confirmed = "", label = "" } = item;
  if (item.lines) {
    const named = (name, lines = []) => lines.map((line) => [name, line]);
    // Only a print has a source. The lines of a stream have none.
    return [["armed", item.armed], ["print", source ?? ""], ...named("line", item.lines), ...named("earlier", item.earlier)];
  }
  if (item.discarded) return Object.entries({ key, user, discarded: true });
  const waited = Math.min(Math.max(0, Math.round((Date.now() - item.time) / 1000)), LONGEST_WAIT);
  if (item.form) return [...item.form, ...Object.entries({ key, user, waited })];
  const [, begun = ""] = item.queue.split(".");
  return Object.entries({ text, key, source, user, confirmed, waited, begun, ...(label && { label }) });
}

const urlOf = (item) => (item.lines ? item.siftUrl : item.url);

function withFiles(entries) {
  const body = new FormData();
  for (const [name, value] of entries) body.append(name, value);
  return body;
}

async function toServer(item, shown, timeout = TIMEOUT_MS) {
  const patience = new AbortController();
  const hasFiles = item.form?.some(([, value]) => value instanceof Blob);
  const timer = setTimeout(() => patience.abort(), hasFiles && timeout === TIMEOUT_MS ? WITH_PHOTOS_MS : timeout);
  const revision = shown?.source === device.SERVER ? shown.revision : 0;
  try {
    const response = await fetch(urlOf(item), {
      method: "POST",
      headers: { Accept: "application/json", "X-CSRFToken": csrfToken() },
      body: hasFiles ? withFiles(fields(item)) : new URLSearchParams([...fields(item), ["revision", revision]]),
      redirect: "manual",
      signal: patience.signal,
    });
    if (response.type === "opaqueredirect" || [401, 403].includes(response.status)) return { link: "login" };
    let reply = response.ok || response.status === 409 ? await response.json() : null;
    if ([400, 404, 413].includes(response.status)) {
      reply = { status: "refused", message: `${response.status} ${response.statusText}` };
    }
    if (reply?.status) return { link: "ok", reply: { ...reply, source: device.SERVER, kit: response.headers.get("Fillcheck-Kit") } };
  } catch {
    // No answer, or a hotspot's page in place of one.
  } finally {
    clearTimeout(timer);
  }
  return { link: "offline" };
}

/** Gives the state of the `link`, and the `reply` unless it must be tried again. */
export async function post(item, shown) {
  if (!item.queue.startsWith("visit-")) return toServer(item, shown);
  const { copy, isInCharge } = await device.standing(item.user);
  const request = { query: urlOf(item).split("?")[1], fields: fields(item), time: item.time };
  const heard = isInCharge ? { link: "ok" } : await toServer(item, shown, copy ? device.PATIENCE_MS : TIMEOUT_MS);
  if (!copy) return isInCharge ? { link: "offline" } : heard;
  if (!isInCharge) hear(heard.link);
  if (heard.reply) return { ...heard, forJournal: device.forJournal(copy, request, heard.reply) };
  return device.post(copy, { ...request, shown }).then(
    (reply) => ({ link: "ok", reply }),
    () => ({ link: "offline" }),
  );
}
