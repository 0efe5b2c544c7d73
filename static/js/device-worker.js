// Runs Fillcheck's Python on the device's copy and journal. It takes one call at a time, in their order.

import * as journal from "./journal.js";
import { likenessOf } from "./likeness.js";
import { startPython } from "./python.js";

const KIT = new URL("..", location.href).pathname;
const SAVED_EVERY = 50; // entries, so that a new worker need not repeat the whole day
const IDLE_MS = 1500;

const python = startPython(KIT);
python.catch(() => {}); // the first call tells of it
let now = null; // how far the Python side has come
let queue = Promise.resolve();
let idle;

const likenesses = (files) => Promise.all(files.map(async ([field, file]) => [field, file.name ?? "", file.size, ...(await likenessOf(file))]));
const source = () => ({ source: `device ${now.copy.time}`, kit: KIT });

async function open(copy) {
  const { program } = await python;
  const [data, saved] = await Promise.all(["data", "saved"].map(journal.kept));
  const { user, language, oldest } = copy;
  now?.device.destroy();
  now = null;
  const device = program.Device(JSON.stringify({ user, language, oldest }), data, saved?.bytes);
  now = { copy, device, number: saved?.number ?? 0, time: saved?.time ?? copy.time, unsaved: saved ? 0 : SAVED_EVERY };
}

function pass({ number, entry }) {
  Object.assign(now, { number, time: Math.max(now.time, entry?.time ?? 0), unsaved: now.unsaved + 1 });
}

/** Another tab, or the server, may have done something since. */
async function catchUp() {
  const copy = await journal.kept("copy");
  if (copy?.kit !== KIT) throw new Error("The copy is of another release.");
  if (copy.stamp !== now?.copy.stamp) await open(copy);
  for (const row of await journal.since(now.number)) {
    if (row.user === copy.user) now.device.replay(JSON.stringify(row.entry), await likenesses(row.files));
    pass(row);
  }
}

/** A clock that is set back does not change the order of the work. */
const timeOf = (time) => Math.max(now.time + 1, journal.serverTime(now.copy, time));

const onCopy = (work) => async (request) => {
  await python;
  return journal.inTurn(() => catchUp().then(() => work(request)));
};

const CALLS = {
  prepare: onCopy(async () => {
    now.device.get("/field/", "", timeOf());
    await (await python).keepCompiled();
  }),

  get: onCopy(({ path, query }) => {
    const asked = new URLSearchParams(query);
    if (asked.has("source") && asked.get("source") !== source().source) asked.delete("revision");
    return { text: now.device.get(path, asked.toString(), timeOf()), ...source() };
  }),

  /** The answer is given only once its entry is on the disk. */
  post: onCopy(async ({ shown, ...request }) => {
    const row = journal.rowOf(now.copy, request, { time: timeOf(request.time) });
    const revision = ["revision", String(shown?.source === source().source ? shown.revision : 0)];
    const [fields, age] = [JSON.stringify([...row.entry.fields, revision]), journal.serverTime(now.copy) - now.copy.time];
    const { reply, entry } = JSON.parse(now.device.post(request.query, fields, await likenesses(row.files), row.entry.time, age));
    if (entry) {
      Object.assign(row.entry, entry);
      pass({ ...row, number: await journal.append({ ...row, unsentOf: row.user }) });
    }
    return { ...reply, ...source() };
  }),

  evaluate: async (record) => JSON.parse((await python).program.evaluate(record)),
};

async function saveIfDue() {
  if (!(now?.unsaved >= SAVED_EVERY)) return;
  const content = now.device.saved();
  const { copy, number, time } = Object.assign(now, { unsaved: 0 });
  await journal.save({ stamp: copy.stamp, number, time, bytes: content.toJs() }).finally(() => content.destroy());
}

function enqueue(work) {
  queue = queue.then(work).catch(() => {});
}

onmessage = ({ data: { name, request } }) =>
  enqueue(async () => {
    if (!(now?.unsaved > 2 * SAVED_EVERY)) clearTimeout(idle);
    try {
      postMessage({ result: await CALLS[name](request) });
      idle = setTimeout(enqueue, now?.unsaved > 2 * SAVED_EVERY ? 0 : IDLE_MS, saveIfDue);
    } catch (error) {
      console.error(error);
      now = null; // it may be ahead of the journal
      postMessage({ error: String(error) });
    }
  });
