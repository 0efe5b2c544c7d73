// The device's copy of the server's data, and the journal of what has been done since it was made.
//
// The two together are how things stand on the device. An entry is either on the server already, or
// has `unsentOf`, its user. It leaves the journal only when a newer copy holds it.

import { answer, get, newKey, within } from "./storage.js";

const reading = (name, work) => within([name], (stores) => work(stores[name]), "readonly");

/** The tabs take turns at whatever changes the two. */
export const inTurn = (work) => navigator.locks.request("fillcheck-journal", work);

/** The "copy" is all but its "data", which is large. What a worker has made of that is "saved". */
export const kept = (name) => reading("device", (device) => get(device, name));

export const since = (number) => reading("journal", (all) => answer(all.getAll(IDBKeyRange.lowerBound(number, true))));
export const unsent = (user, most) => reading("journal", (all) => answer(all.index("unsent").getAll(user, most)));
export const countUnsent = (user) => reading("journal", (all) => answer(all.index("unsent").count(user)));
export const lastNumber = () => reading("journal", async (all) => (await answer(all.openKeyCursor(null, "prev")))?.key ?? 0);

/** The device's clock, put right by as much as it was wrong when the copy came. */
export const serverTime = (copy, time = Date.now()) => Math.round(time - copy.receivedAt + copy.time);

/** `request` has the operation's `query`, its `fields` with any files, and the `time` of its entry. */
export function rowOf(copy, { query, fields, time }, outcome) {
  const [files, texts] = [true, false].map((isFile) => fields.filter(([, value]) => value instanceof Blob === isFile));
  const entry = { query, fields: texts.map((pair) => pair.map(String)), language: copy.language, time: serverTime(copy, time), ...outcome };
  return { key: newKey(), user: copy.user, stamp: copy.stamp, time, entry, files };
}

export const append = (row) => within(["journal"], ({ journal }) => answer(journal.add(row)));

export const markSent = (rows) =>
  within(["journal"], async ({ journal }) => {
    for (const { number } of rows) {
      const { unsentOf, ...row } = (await get(journal, number)) ?? {};
      if (unsentOf) journal.put(row);
    }
  });

export const save = (saved) =>
  within(["device"], async ({ device }) => {
    if ((await get(device, "copy"))?.stamp === saved.stamp) device.put(saved, "saved");
  });

async function dropSent(journal, upTo) {
  const unsent = new Set(await answer(journal.index("unsent").getAllKeys()));
  for (const number of await answer(journal.getAllKeys())) if (number <= upTo && !unsent.has(number)) journal.delete(number);
}

/** The copy holds the entries `upTo` that number. Work that is unsent stays on the copy that it was done on. */
export const takeCopy = ({ data, ...copy }, upTo) =>
  inTurn(() =>
    within(["journal", "device"], async ({ journal, device }) => {
      const had = await get(device, "copy");
      if (had?.user === copy.user && had.time >= copy.time && had.upTo > upTo) return false; // another tab was quicker
      if (await answer(journal.index("unsent").count(copy.user))) return false;
      await dropSent(journal, upTo);
      device.clear();
      device.put({ ...copy, upTo }, "copy");
      device.put(data, "data");
      return true;
    }),
  );

/** Unsent entries are never dropped. */
export const forget = () =>
  within(["journal", "device"], ({ journal, device }) => {
    device.clear();
    return dropSent(journal, Infinity);
  });
