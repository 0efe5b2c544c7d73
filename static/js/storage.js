// The browser's copy of the readings that wait, and a note for each queue.
//
// A write is done only once it is on the disk. localStorage would keep it in memory for seconds,
// and lose it if the browser were killed.

const STORES = { readings: "key", notes: "queue" };
const OLD_READING = "fillcheck:reading:"; // release 1.0.0's names in localStorage
const OLD_ARMED = "fillcheck:armed:";

let opening = null;

function database() {
  opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("fillcheck", 1);
    request.onupgradeneeded = () => {
      for (const [name, keyPath] of Object.entries(STORES)) request.result.createObjectStore(name, { keyPath });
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

/** `work` gets the two stores, and is one transaction. Gives what they hold afterwards. */
export async function write(work, mode = "readwrite") {
  const transaction = (await database()).transaction(Object.keys(STORES), mode, { durability: "strict" });
  const [readings, notes] = Object.keys(STORES).map((name) => transaction.objectStore(name));
  const done = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  try {
    await work({ readings, notes });
  } catch (error) {
    done.catch(() => {});
    transaction.abort();
    throw error;
  }
  const after = [readings.getAll(), notes.getAll()];
  transaction.commit(); // so that leaving the page does not undo it
  await done;
  return { readings: after[0].result, notes: after[1].result };
}

export const read = () => write(() => {}, "readonly");

/** One row, for use within `write`. */
export const get = (store, key) =>
  new Promise((resolve, reject) => {
    const request = store.get(key);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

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

let asked = false;
/** Otherwise a browser that is short of room may clear the storage by itself. */
export function askToPersist() {
  if (!asked) navigator.storage?.persist?.().catch(() => {});
  asked = true;
}
