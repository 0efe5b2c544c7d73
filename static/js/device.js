// Decides who answers the field page: the server, or else Fillcheck's own Python in a worker.
//
// Once the device has taken an action, it takes all of them until the server has caught up. That keeps their order.

import * as delivery from "./delivery.js";
import { ownCopy, refreshCopy } from "./equipping.js";
import * as journal from "./journal.js";

export const SERVER = "server";
export const PATIENCE_MS = 5000; // with the server, where the device can step in

let running = null;

function workerOf(kit) {
  if (running?.kit === kit) return running;
  running?.stop();
  const [worker, calls] = [new Worker(`${kit}js/device-worker.js`, { type: "module" }), []];
  const stop = () => {
    worker.terminate();
    if (running?.stop === stop) running = null;
    for (const call of calls.splice(0)) call.reject(new Error("The worker has stopped."));
  };
  worker.onerror = stop;
  worker.onmessage = ({ data: { result, error } }) => {
    const call = calls.shift();
    if (!error) return call.resolve(result);
    call.reject(new Error(error));
    stop(); // the next one starts from what is on the disk
  };
  const ask = (name, request) =>
    new Promise((resolve, reject) => {
      calls.push({ resolve, reject });
      worker.postMessage({ name, request });
    });
  return (running = { kit, ask, stop });
}

async function call(name, request, copy) {
  const { kit } = copy ?? (await ownCopy());
  return workerOf(kit).ask(name, request);
}

/** Gives the `copy`, if there is one, and whether the device must answer without asking the server. */
export async function standing(user) {
  const copy = await ownCopy();
  const unsent = user || copy ? await journal.countUnsent(user ?? copy.user).catch(() => 0) : 0;
  return { copy, unsent, isInCharge: unsent > 0 || (Boolean(copy) && !delivery.state.isReached) };
}

export const prepare = () => call("prepare");

export async function post(copy, request) {
  const reply = await call("post", request, copy);
  if (delivery.state.isReached) delivery.deliver();
  return reply;
}

/** The copy follows what the server has done. A visit that it lacks calls for a new one. */
export function forJournal(copy, request, { status, notes, page }) {
  if (status === "saved" && page?.visit && !copy.visits.includes(page.visit)) setTimeout(refreshCopy, 1000, 1000);
  return ["saved", "queried", "discarded"].includes(status) ? journal.rowOf(copy, request, { status, notes }) : null;
}

async function fromServer(url, signal, isHurried) {
  const patience = new AbortController();
  const timer = isHurried && setTimeout(() => patience.abort(), PATIENCE_MS);
  signal?.addEventListener("abort", () => patience.abort());
  try {
    const response = await fetch(url, { headers: { Accept: "application/json" }, redirect: "manual", signal: patience.signal });
    if (response.type === "opaqueredirect") return { link: "login" };
    if (response.status >= 500) return { link: "offline" };
    return { link: "ok", text: response.ok ? await response.text() : undefined, source: SERVER, kit: response.headers.get("Fillcheck-Kit") };
  } catch (error) {
    if (signal?.aborted) throw error;
    return { link: "offline" };
  } finally {
    clearTimeout(timer);
  }
}

/** Gives the state of the `link` and, if anyone has answered, the `text`, its `source` and that one's `kit`. */
export async function get(url, signal) {
  const { copy, isInCharge } = await standing();
  const heard = isInCharge ? { link: delivery.state.isReached ? "ok" : "offline" } : await fromServer(url, signal, copy);
  if (copy && !isInCharge) delivery.hear(heard.link);
  if (!copy || heard.text !== undefined) return heard;
  const { pathname, search } = new URL(url, location.href);
  return { ...heard, ...(await call("get", { path: pathname, query: search.slice(1) }, copy)) };
}

/** Gives what `fillcheck evaluate --json` prints. A bad record is refused with its place and cause. */
export async function evaluate(record) {
  const { result, refusal, code } = await call("evaluate", typeof record === "string" ? record : JSON.stringify(record));
  if (refusal) throw Object.assign(new Error(refusal), { code });
  return result;
}
