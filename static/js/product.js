// The first step fills in what is known: the plan, the trader's places, a barcode's product.

import { asking, watchPlan, watchTrader, withQuery } from "./suggestions.js";

const form = document.getElementById("product-form");
const fields = form.elements;
const showPlan = watchPlan(form);
watchTrader(form);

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

// After Back, the browser may have restored other values than those that the page was made for.
window.addEventListener("pageshow", () => performance.getEntriesByType("navigation")[0]?.type === "back_forward" && showPlan());
fields.gtin.addEventListener("change", recallProduct);
// A scanner ends with Enter, which must not send the half-filled form.
fields.gtin.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  fields.product_name.focus();
});
