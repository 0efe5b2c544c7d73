// Shows an admin a balance's raw lines, and what the server makes of them.

import { gatherer } from "./lines.js";
import { connectBalance } from "./serial.js";

const KEPT_LINES = 60;

const form = document.getElementById("lines-form");
const settings = JSON.parse(document.getElementById("port-data").textContent);
let latest = [];
let asked = 0;

async function explain(lines) {
  // An empty line stands for a pause, which ends a print.
  latest = [...latest, ...lines, ""].slice(-KEPT_LINES);
  form.elements.lines.value = latest.join("\n");
  const turn = ++asked;
  const response = await fetch(form.action, { method: "POST", body: new FormData(form) });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const explained = page.getElementById("explained");
  if (explained && turn === asked) document.getElementById("explained").replaceChildren(...explained.childNodes);
}

const print = gatherer((lines) => explain(lines).catch(() => {}), settings.options.baudRate);
connectBalance(document.getElementById("port"), settings, (line) => {
  print.add(line);
  if (print.lines.length >= KEPT_LINES / 2) print.flush(); // a stream never pauses
});
