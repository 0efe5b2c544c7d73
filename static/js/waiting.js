// Shows the readings that the server does not have yet, and the lines that it did not take.

import * as outbox from "./outbox.js";

const MOST_NOTICES = 3;
const list = document.getElementById("waiting");
const notices = document.getElementById("notices");

const fromTemplate = (id) => document.getElementById(id).content.firstElementChild.cloneNode(true);

export const textOf = (item) => (item.form || item.picked ? item.name : (item.text ?? item.lines.at(-1)));
export const heldField = () => list.querySelector(".held input");

/** Keeps the elements that have not changed, so that nobody's typing or focus is lost. */
export function showWaiting(items, backToEntry) {
  // While offline a stream leaves many batches of lines; one of them stands for the rest.
  const listed = items.filter((item, i) => !item.lines || item.held || (i === 1 && items[0].lines));
  const wanted = new Map(listed.map((item) => [item.key + JSON.stringify(item.held ?? ""), item]));
  for (const element of [...list.children]) {
    if (!wanted.has(element.dataset.id)) element.remove();
  }
  [...wanted].forEach(([id, item], index) => {
    if (list.children[index]?.dataset.id === id) return;
    const element = item.held ? held(item, backToEntry) : plain(item);
    element.dataset.id = id;
    list.insertBefore(element, list.children[index] ?? null);
  });
}

function plain(item) {
  const element = fromTemplate("waiting-item");
  element.querySelector("[data-text]").textContent = textOf(item);
  const owner = element.querySelector("[data-owner]");
  if (!outbox.isMine(item)) owner.textContent = owner.dataset.owner.replace("{n}", () => item.userName);
  return element;
}

function held(item, backToEntry) {
  const element = fromTemplate("held-item");
  const field = element.querySelector("input");
  field.value = (item.text ?? textOf(item)).trim();
  field.readOnly = Boolean(item.form);
  element.dataset.bench = item.form || item.scan ? "" : outbox.benchOf(item);
  element.dataset.name = item.bench ? item.name : "";
  element.querySelector("[data-message]").textContent = item.held.message;
  if (item.held.describe_at) element.querySelector("[data-describe]").href = item.held.describe_at;
  else element.querySelector("[data-describe]").remove();
  const [keep, again] = ["queried", "refused"].map((status) => element.querySelector(`[data-for=${status}]`));
  const [asHeld, labels] = [field.value, [keep.textContent, again.textContent]];
  (item.held.status === "queried" ? again : keep).remove();
  field.addEventListener("input", () => (keep.textContent = labels[Number(field.value.trim() !== asHeld)]));
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!field.value.trim()) return;
    backToEntry();
    outbox.mend(item, field.value.trim());
  });
  element.querySelector("[data-discard]").addEventListener("click", () => {
    backToEntry();
    outbox.discard(item);
  });
  element.addEventListener("keydown", (event) => {
    if (event.key === "Escape" || event.key === "ArrowDown") backToEntry();
  });
  return element;
}

/** A `lasting` notice is about a reading that is nowhere else, so no later one pushes it out. */
export function showNotice(text, message, { lasting = false } = {}) {
  const element = fromTemplate("notice-item");
  element.querySelector("[data-text]").textContent = text;
  element.querySelector("[data-message]").textContent = message;
  element.querySelector("button").addEventListener("click", () => element.remove());
  element.classList.toggle("refusal", lasting);
  notices.prepend(element);
  notices.querySelectorAll("li:not(.refusal)")[MOST_NOTICES]?.remove();
}

export function showLink(state) {
  for (const note of document.querySelectorAll("[data-link]")) note.hidden = note.dataset.link !== state;
}

let sound;
/** The inspector is looking at the balance, not at the screen. */
export function beep() {
  sound ??= new AudioContext();
  const tone = new OscillatorNode(sound, { frequency: 330 });
  tone.connect(new GainNode(sound, { gain: 0.2 })).connect(sound.destination);
  tone.start();
  tone.stop(sound.currentTime + 0.25);
}
