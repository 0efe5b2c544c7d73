// On every page: send what waits, say so meanwhile, and hold back buttons that need it saved.

import { keepLive } from "./offline.js";
import * as outbox from "./outbox.js";

const banner = document.getElementById("unsent");
const isShownByPage = (item) => item.queue === document.getElementById("entry")?.dataset.queue;
const guarded = [...document.querySelectorAll("[data-needs-sent]")]; // buttons

const waitsFor = (inspection) => outbox.unsent().some((item) => item.queue.startsWith(`${inspection}.`));

function line(items) {
  const link = Object.assign(document.createElement("a"), { href: items[0].url });
  link.textContent = items[0].name;
  const entry = document.createElement("li");
  const values = items.filter((item) => !item.lines).map((item) => (item.form || item.picked ? item.name : item.text.trim()));
  entry.append(link, ` (${values.length}): ${values.join("; ")}`);
  return entry;
}

let shown = "";
function show() {
  const items = outbox.waiting().filter((item) => !isShownByPage(item));
  const queues = [...new Set(items.map((item) => item.queue))];
  const state = items.map((item) => item.key).join();
  if (state !== shown) {
    shown = state;
    const lines = queues.map((queue) => line(items.filter((item) => item.queue === queue)));
    banner.querySelector("ul").replaceChildren(...lines);
    banner.hidden = items.length === 0;
  }
  for (const button of guarded) button.disabled = waitsFor(button.dataset.needsSent);
  banner.querySelector("[data-blocking]").hidden = !guarded.some((button) => button.disabled);
}

// The copy of a bench that is not open must learn of the readings that this page sends for it.
function keepUp({ detail: { item, reply } }) {
  if (reply.panel && !item.bench && !isShownByPage(item)) keepLive(item.queue, reply);
}

// A result that was drawn before its last readings arrived is drawn again.
function redrawWhenSent() {
  const inspection = document.querySelector("[data-result-of]")?.dataset.resultOf;
  if (!inspection || !waitsFor(inspection)) return;
  outbox.events.addEventListener("change", () => waitsFor(inspection) || location.reload());
}

for (const button of guarded) button.disabled = true;
outbox.events.addEventListener("change", show);
outbox.events.addEventListener("reply", keepUp);
outbox.ready.then(() => {
  show();
  redrawWhenSent();
});
