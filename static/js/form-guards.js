// Keeps what is typed into a form of the field page from being lost, or spoilt by a scanner.

import { byId } from "./entry.js";
import { beep } from "./waiting.js";

const ENDS_IN_BARCODE = /(\][A-Za-z]\d\S+|\d{8,})$/;
const TAKES_DIGITS = ["gtin", "lot", "date_mark", "day"];

const site = byId("field").dataset;
let isUnsaved = false;

export const setUnsaved = (is) => (isUnsaved = is);
export const mayLeave = () => !isUnsaved || confirm(site.unsaved);

/** A hand scanner types into whichever field has the focus, and ends with Enter. */
function onKey(event) {
  const { name, value } = event.target;
  const isTyped = event.target.matches("input[type=text], textarea") && !TAKES_DIGITS.includes(name);
  const found = event.key === "Enter" && isTyped && ENDS_IN_BARCODE.exec(value);
  if (!found) return;
  event.preventDefault();
  event.target.setSelectionRange(found.index, value.length);
  event.target.setCustomValidity(site.scanned);
  event.target.reportValidity();
  event.target.addEventListener("input", () => event.target.setCustomValidity(""), { once: true });
  beep();
}

export function guardForms(stage) {
  stage.addEventListener("input", () => setUnsaved(true));
  stage.addEventListener("submit", () => setUnsaved(false));
  stage.addEventListener("keydown", onKey);
  addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
}
