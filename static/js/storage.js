// What the browser keeps: the readings that wait, a note for each queue, and the device's journal and copy.
//
// A write is done only once it is on the disk. localStorage would keep it in memory for seconds,
// and lose it if the browser were killed.

const STORES = {
  readings: { keyPath: "key" },
  notes: { keyPath: "queue" },
  journal: { keyPath: "number", autoIncrement: true },
  device: {}, // by name; the service worker reads "copy" too
};
const OUTBOX = ["readings", "notes", "journal"];
const OLD_READING = "fillcheck:reading:"; // release 1.0.0's names in localStorage
const OLD_ARMED = "fillcheck:armed:";

let opening = null;

function database() {
  opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("fillcheck", 2);
    request.onupgradeneeded = () => {
      const missing = Object.keys(STORES).filter((name) => !request.result.objectStoreNames.contains(name));
      for (const name of missing) request.result.createObjectStore(name, STORES[name]);
      if (missing.includes("journal")) request.transaction.objectStore("journal").createIndex("unsent", "unsentOf");
    };
    request.onerror = () => reject(request.error);
    request.onsuccess = () => {
      const forget = () => {
        request.result.close();
        opening = null;
      };
      request.result.onversionchange = request.result.onclose = forget;
      resolve(request.result);
    };
  });
  opening.catch(() => (opening = null));
  return opening;
}

/** `work` gets the stores of those `names`, and is one transaction. Gives what `work` gives. */
export async function within(names, work, mode = "readwrite") {
  const transaction = (await database()).transaction(names, mode, { durability: "strict" });
  const done = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  let result;
  try {
    result = await work(Object.fromEntries(names.map((name) => [name, transaction.objectStore(name)])));
  } catch (error) {
    done.catch(() => {});
    transaction.abort();
    throw error;
  }
  transaction.commit(); // so that leaving the page does not undo it
  await done;
  return result;
}

/** Gives what the outbox holds after `work`. */
export async function write(work, mode) {
  const thenAll = async (stores) => {
    await work(stores);
    return [stores.readings.getAll(), stores.notes.getAll()];
  };
  const [readings, notes] = await within(OUTBOX, thenAll, mode);
  return { readings: readings.result, notes: notes.result };
}

export const read = () => write(() => {}, "readonly");

/** The result of a request, for use within a transaction. */
export const answer = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

export const get = (store, key) => answer(store.get(key));

let asked = false;
/** Otherwise a browser that is short of room may clear the storage by itself. */
export function askToPersist() {
  if (!asked) navigator.storage?.persist?.().catch(() => {});
  asked = true;
}

/** A random UUID. `crypto.randomUUID` is missing without HTTPS. */
export function newKey() {
  const digit = (mask, bits = 0) => ((crypto.getRandomValues(new Uint8Array(1))[0] & mask) | bits).toString(16);
  return "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, (mark) => (mark === "x" ? digit(15) : digit(3, 8)));
}

/** What release 1.0.0 left waiting moves here. A tab of it may still be open and add more. */
export async function takeOverOld() {
  const names = oldNames();
  if (!names.length) return;
  await write(async ({ readings, notes }) => {
    for (const name of names) {
      const value = JSON.parse(localStorage.getItem(name));
      if (name.startsWith(OLD_ARMED)) notes.put({ queue: name.slice(OLD_ARMED.length), armed: value });
      else if (value && !(await get(readings, value.key))) readings.put(value);
    }
  });
  for (const name of names) localStorage.removeItem(name);
}

function oldNames() {
  try {
    return Object.keys(localStorage).filter((name) => name.startsWith(OLD_READING) || name.startsWith(OLD_ARMED));
  } catch {
    return [];
  }
}
