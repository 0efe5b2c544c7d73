// Says on the field page whether it can work without a network, on how old a copy, and what is unsent.

import * as delivery from "./delivery.js";
import * as device from "./device.js";
import { byId, words } from "./entry.js";
import { isPossible } from "./equipping.js";
import * as outbox from "./outbox.js";

const line = byId("device");
let prepared = null; // the kit whose worker has run

function ageOf(copy) {
  const minutes = Math.round((Date.now() - copy.receivedAt) / 60000);
  const [count, unit] = Math.abs(minutes) < 90 ? [minutes, "minute"] : Math.abs(minutes) < 2880 ? [minutes / 60, "hour"] : [minutes / 1440, "day"];
  return count ? new Intl.RelativeTimeFormat(document.documentElement.lang, { style: "short" }).format(-Math.round(count), unit) : line.dataset.now;
}

async function prepare(kit) {
  prepared = kit;
  try {
    await device.prepare();
    window.fillcheck = { evaluate: device.evaluate };
    document.documentElement.dataset.offline = "ready";
  } catch {
    document.documentElement.dataset.offline = "failed";
  }
  show();
}

async function show() {
  const { copy, unsent } = await device.standing();
  const { offline } = document.documentElement.dataset;
  if (copy && copy.kit !== prepared) prepare(copy.kit);
  const state = !isPossible ? "impossible" : offline === "failed" ? "failed" : !delivery.state.isReached && copy ? "away" : offline && copy ? "ready" : "preparing";
  const parts = [line.dataset[state], copy && words(line.dataset.age, ageOf(copy)), unsent && words(line.dataset.unsent, unsent)];
  Object.assign(line.dataset, { state, count: unsent });
  line.textContent = parts.filter(Boolean).join(" · ");
  byId("logged-out").hidden = !(delivery.state.isLoggedOut && delivery.state.isReached);
  byId("kept").hidden = !delivery.state.kept || Boolean(document.querySelector("[data-undecided]"));
}

export function showDeviceStatus() {
  delivery.events.addEventListener("change", show);
  outbox.events.addEventListener("reply", show);
  show();
}
