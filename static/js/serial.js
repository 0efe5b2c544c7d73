// A balance on a serial port. This only cuts bytes into lines; the server reads them.

const LONGEST_LINE = 300;
const SETTLE_MS = 150; // what arrives this soon after opening may be the tail of a line

/** Each line goes to `onLine`. Returns `request()`. */
export function connectBalance(box, settings, onLine) {
  const remembered = `fillcheck:port:${settings.balance}`;
  let port = null;
  let reader = null;

  function show(...states) {
    for (const part of box.querySelectorAll("[data-port]")) {
      part.hidden = !states.includes(part.dataset.port);
    }
  }

  if (!isSecureContext || !navigator.serial) {
    show(isSecureContext ? "missing" : "insecure");
    return () => false;
  }

  async function listen(chosen) {
    let leaving = false;
    try {
      await chosen.open(settings.options);
      port = chosen;
      sessionStorage.setItem(remembered, JSON.stringify(port.getInfo()));
      show("open");
      const take = lineCutter(onLine);
      // After a parity or framing error the port gives a new stream; unplugged, it gives none.
      while (port.readable && !leaving) {
        reader = port.readable.getReader();
        try {
          for (let part; !(part = await reader.read()).done; ) take(part.value);
          leaving = true;
        } catch {
          take(Uint8Array.of(0x3f)); // bytes were lost: spoil the line rather than join its ends
        } finally {
          reader.releaseLock();
        }
      }
      await port.close();
    } catch {
      // It is reported below.
    }
    port = null;
    show("closed", leaving ? "" : "lost");
  }

  function request() {
    if (!port?.writable || port.writable.locked) return false;
    const writer = port.writable.getWriter();
    const sent = writer.write(new TextEncoder().encode(settings.request));
    sent.catch(() => show("closed", "lost")).finally(() => writer.releaseLock());
    return true;
  }

  box.querySelector("[data-connect]").addEventListener("click", () => {
    navigator.serial.requestPort().then(listen, () => {}); // the chooser may be closed unanswered
  });
  box.querySelector("[data-request]").addEventListener("click", request);
  box.querySelector("[data-disconnect]").addEventListener("click", () => {
    sessionStorage.removeItem(remembered);
    reader.cancel();
  });

  // From tares to packs the page changes, but the balance stays connected.
  show("closed");
  navigator.serial.getPorts().then((ports) => {
    const same = ports.filter((p) => JSON.stringify(p.getInfo()) === sessionStorage.getItem(remembered));
    if (same.length === 1) listen(same[0]);
  });
  return request;
}

function lineCutter(onLine) {
  const decoder = new TextDecoder("latin1");
  const opened = performance.now();
  let rest = "";
  let first = true;
  let cutOff = false;
  return (bytes) => {
    if (first) cutOff = performance.now() - opened < SETTLE_MS;
    first = false;
    const lines = (rest + decoder.decode(bytes).replaceAll("\0", "?")).split(/[\r\n]/);
    rest = lines.pop().slice(0, LONGEST_LINE);
    for (const line of lines) {
      if (line && !cutOff) onLine(line.slice(0, LONGEST_LINE));
      cutOff = false;
    }
  };
}
