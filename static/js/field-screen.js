// Puts what has been drawn onto the field page, and brings its forms to life.

import { byId, focusEntry, linkBalance, showQueue, useBench } from "./entry.js";
import { offerPad } from "./signature.js";
import { watchPlan, watchTrader } from "./suggestions.js";
import { beep, showNotice } from "./waiting.js";

const FIRST_TO_FILL = "form :is(input:not([type=hidden], [type=radio], [type=checkbox], [type=file]), textarea)";

const site = byId("field").dataset;
const ports = new Map(); // a balance stays connected from screen to screen

/** The address of an operation at a place. */
export const address = (name, at) => `${site.operations}?${new URLSearchParams([["do", name], ...new URLSearchParams(at)])}`;

export function benchAt(page, test, kind, details) {
  const at = { visit: page.visit, test, ...(kind && { item: kind }) };
  const urls = { url: address("enter", at), siftUrl: address("sift", at), liveUrl: address("live", at) };
  return { count: 0, revision: 0, drawn: [], marked: [], ...details, ...urls, queue: page.queue, bench: `${test}.${kind}` };
}

function showPort({ port, portBox }) {
  if (port && !ports.has(port.balance)) {
    const box = document.createRange().createContextualFragment(portBox).firstElementChild;
    const onStray = (line) => {
      showNotice(line, site.unexpected);
      beep();
    };
    ports.set(port.balance, { box, lines: linkBalance(box, port, onStray) });
  }
  byId("port-box").replaceChildren(...(port ? [ports.get(port.balance).box] : []));
}

export const restartStreams = () => ports.forEach(({ lines }) => lines.restart());

function enliven(stage) {
  for (const form of stage.querySelectorAll("form")) {
    if (form.dataset.plan) watchPlan(form);
    if (form.dataset.suggestions && form.elements.trader_name) watchTrader(form);
    if (form.elements.pieces) form.addEventListener("change", () => showLoad(form));
  }
  stage.querySelectorAll(".signature-pad").forEach(offerPad);
}

function showLoad(form) {
  const ticked = [...form.querySelectorAll("[name=pieces]:checked")];
  byId("load").textContent = ticked.map((box) => box.labels[0].textContent.trim()).join(" + ");
}

/** The focus goes to what is wrong, or else to what is to be typed next. */
function focusOn(page, stage) {
  const fault = stage.querySelector("[aria-invalid=true]:not([type=hidden]), .alert-danger, [role=alert]");
  const visible = (each) => each.getClientRects().length && !each.closest("details:not([open])");
  const open = [...stage.querySelectorAll(FIRST_TO_FILL)].filter(visible).find((each) => !each.value);
  if (fault) {
    if (!fault.matches("input, select, textarea")) fault.tabIndex = -1;
    fault.focus();
  } else if (page.entry) focusEntry();
  else if (open && open.getBoundingClientRect().bottom < innerHeight && !stage.querySelector(".visit-record")) open.focus();
  else byId("head").querySelector("h1").focus();
}

/** `earlier` is the bench that has taken readings meanwhile, which goes on if the page is its own. */
export function paint(page, earlier) {
  const stage = byId("stage");
  for (const [id, html] of Object.entries(page.parts)) byId(id).innerHTML = html;
  document.title = `${page.title} · Fillcheck`;
  stage.hidden = false;
  stage.removeAttribute("aria-busy");

  const bench = page.bench && benchAt(page, page.bench.test, page.bench.kind, { ...page.bench, source: page.source });
  const goesOn = Boolean(bench) && bench.bench === earlier?.bench;
  Object.assign(byId("entry"), { hidden: !page.entry }).dataset.queue = page.queue;
  byId("reading").inputMode = bench ? "decimal" : "text";
  byId("label-box").hidden = !bench?.labelled;
  // A weight that was typed ahead has used the scanned label up.
  if (!goesOn || earlier.scanned !== undefined) byId("label").value = earlier?.scanned === "" ? "" : (bench?.label ?? "");
  if (!goesOn) byId("saved").textContent = "";
  useBench(bench);
  showPort(bench ?? {});
  if (!goesOn) restartStreams();
  showQueue();

  enliven(stage);
  scrollTo(0, 0);
  focusOn(page, stage);
}

/** A form that comes back with a refusal gets its photos again. */
export function giveFilesBack(entries) {
  for (const [name, file] of entries.filter(([, value]) => value instanceof File)) {
    const [input, files] = [byId("stage").querySelector(`[name="${name}"]:not(.is-invalid)`), new DataTransfer()];
    files.items.add(file);
    if (input) input.files = files.files;
  }
}
