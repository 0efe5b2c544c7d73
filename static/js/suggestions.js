// What a form fills in while it is typed: the plan, and a trader's name and places.

import { get } from "./device.js";

const PLAN = ["nominal", "category", "e_mark", "batch_size", "sample", "end_of_line", "rules", "test", "single_plan", "site"];
const PAUSE_MS = 200;

/** Asks once the typing pauses. An answer that a newer question has overtaken is dropped. */
export function asking(address, onAnswer) {
  let timer;
  let pending;
  return () => {
    clearTimeout(timer);
    pending?.abort();
    timer = setTimeout(async () => {
      pending = new AbortController();
      try {
        const { signal } = pending;
        const { text } = await get(address(), signal);
        if (text !== undefined && !signal.aborted) await onAnswer(new Response(text));
      } catch {
        // These are conveniences: the form works without them.
      }
    }, PAUSE_MS);
  };
}

export const withQuery = (url, query) => `${url}?${new URLSearchParams(query)}`;

/** Gives the function that asks for the plan anew. */
export function watchPlan(form) {
  function showWhatApplies() {
    const { rareFields, categories } = form.querySelector("[data-rare-fields]").dataset;
    for (const field of form.querySelectorAll("[data-rare]")) field.hidden = !rareFields.split(" ").includes(field.dataset.rare);
    for (const option of form.elements.category.options) {
      option.hidden = option.disabled = !option.selected && !["", ...categories.split(" ")].includes(option.value);
    }
  }

  const showPlan = asking(
    () => withQuery(form.dataset.plan, [...new FormData(form)].filter(([n]) => PLAN.includes(n))),
    async (response) => {
      form.querySelector("#plan").innerHTML = await response.text();
      showWhatApplies();
    },
  );
  showWhatApplies();
  form.addEventListener("input", (event) => PLAN.includes(event.target.name) && showPlan());
  return showPlan;
}

export function watchTrader(form) {
  const { trader_name: name, trader_address: address, place, premises } = form.elements;
  const known = form.querySelector("#known-trader");
  known.querySelector("button").addEventListener("click", () => {
    [known.hidden, form.querySelector("#new-trader").hidden] = [true, false];
    address.focus();
  });
  const options = (values) => values.map((value) => new Option("", value));
  const suggest = asking(
    () => withQuery(form.dataset.suggestions, { trader: name.value }),
    async (response) => {
      const found = await response.json();
      form.querySelector("#known-trader_name").replaceChildren(...options(found.traders));
      const inAddress = document.activeElement === address;
      form.querySelector("#new-trader").hidden = found.known && !address.value;
      known.hidden = !found.known;
      known.firstElementChild.textContent = found.in_full;
      if (!place) return;
      form.querySelector("#known-place").replaceChildren(...options(found.places));
      if (found.known && inAddress && !address.value) place.focus();
      if (found.places.length === 1 && document.activeElement !== place) place.value ||= found.places[0];
      if (premises && found.premises) premises.value ||= found.premises;
    },
  );
  name.addEventListener("input", suggest);
}
