// On every page: send what waits, say so meanwhile, and hold back buttons that need it saved.

import * as outbox from "./outbox.js";

const banner = document.getElementById("unsent");
const bench = document.getElementById("bench-data");
const shownByBench = bench && JSON.parse(bench.textContent).queue;
const guarded = [...document.querySelectorAll("[data-needs-sent]")]; // buttons

const waitsFor = (inspection) => outbox.waiting().some((item) => item.queue.startsWith(`${inspection}.`));

function line(items) {
  const link = Object.assign(document.createElement("a"), { href: items[0].url });
  link.textContent = items[0].name;
  const entry = document.createElement("li");
  const values = items.filter((item) => !item.lines).map((item) => item.text.trim());
  entry.append(link, ` (${values.length}): ${values.join("; ")}`);
  return entry;
}

let shown = "";
function show() {
  const items = outbox.waiting().filter((item) => item.queue !== shownByBench);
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

outbox.events.addEventListener("change", show);
show();
outbox.sendAll();

// A result that was drawn before its last readings arrived is drawn again.
const result = document.querySelector("[data-result-of]");
if (result && waitsFor(result.dataset.resultOf)) {
  outbox.events.addEventListener("change", () => waitsFor(result.dataset.resultOf) || location.reload());
}
