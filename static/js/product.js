// The first step fills in what is known: the plan, the trader's places, a barcode's product.

const form = document.getElementById("product-form");
const fields = form.elements;
const PLAN = ["nominal", "category", "e_mark", "batch_size", "sample", "end_of_line", "rules", "test", "single_plan", "site"];
const PAUSE_MS = 200;

/** Asks once the typing pauses. An answer that a newer question has overtaken is dropped. */
function asking(address, onAnswer) {
  let timer;
  let pending;
  return () => {
    clearTimeout(timer);
    pending?.abort();
    timer = setTimeout(async () => {
      pending = new AbortController();
      try {
        const response = await fetch(address(), { signal: pending.signal, redirect: "error" });
        if (response.ok) await onAnswer(response);
      } catch {
        // These are conveniences: the form works without them.
      }
    }, PAUSE_MS);
  };
}

const withQuery = (url, query) => `${url}?${new URLSearchParams(query)}`;

function showWhatApplies() {
  const { rareFields, categories } = form.querySelector("[data-rare-fields]").dataset;
  for (const field of form.querySelectorAll("[data-rare]")) field.hidden = !rareFields.split(" ").includes(field.dataset.rare);
  for (const option of fields.category.options) {
    option.hidden = option.disabled = !option.selected && !["", ...categories.split(" ")].includes(option.value);
  }
}

const showPlan = asking(
  () => withQuery(form.dataset.plan, [...new FormData(form)].filter(([n]) => PLAN.includes(n))),
  async (response) => {
    document.getElementById("plan").innerHTML = await response.text();
    showWhatApplies();
  },
);

const suggestTraders = asking(
  () => withQuery(form.dataset.suggestions, { trader: fields.trader_name.value }),
  async (response) => {
    const { traders, places, known } = await response.json();
    const options = (values) => values.map((value) => new Option("", value));
    document.getElementById("known-trader_name").replaceChildren(...options(traders));
    document.getElementById("known-place").replaceChildren(...options(places));
    const inAddress = document.activeElement === fields.trader_address;
    document.getElementById("new-trader").hidden = known;
    if (known && inAddress) fields.place.focus();
    if (places.length === 1 && document.activeElement !== fields.place) fields.place.value ||= places[0];
  },
);

const recallProduct = asking(
  () => withQuery(form.dataset.suggestions, { gtin: fields.gtin.value }),
  async (response) => {
    const { product, error } = await response.json();
    const note = document.getElementById("gtin-note");
    const recalled = product && !fields.nominal.value; // what was typed is never replaced
    note.className = error ? "refusal" : "small";
    note.textContent = (fields.gtin.value && error) || (recalled ? note.dataset.recalled : "");
    if (!recalled) return;
    for (const name of ["product_name", "product_group", "nominal", "category"]) fields[name].value ||= product[name];
    fields.e_mark.checked = product.e_mark;
    fields.frozen.checked = product.frozen;
    showPlan();
  },
);

showWhatApplies();
form.addEventListener("input", (event) => PLAN.includes(event.target.name) && showPlan());
// After Back, the browser may have restored other values than those that the page was made for.
window.addEventListener("pageshow", () => performance.getEntriesByType("navigation")[0]?.type === "back_forward" && showPlan());
fields.trader_name.addEventListener("input", suggestTraders);
fields.gtin.addEventListener("change", recallProduct);
// A scanner ends with Enter, which must not send the half-filled form.
fields.gtin.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  fields.product_name.focus();
});
