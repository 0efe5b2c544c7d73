// Lines from a balance come singly, as one print of several, or as a stream. The server reads them.

const BATCH_MS = 250;
const BATCH_LINES = 100;
const QUIET_MS = 300; // after the last line of a print
const LINE_BITS = 500; // of a long line, which takes its time at a low baud rate
const REPEAT_MS = 1000; // nobody weighs two packs this fast: it is a stream
const SILENCE_MS = 1500;
const LONGEST_ROUND = 5; // lines that a stream sends for each value

/** Lines that follow one another without a pause are given to `onPrint` together. */
export function gatherer(onPrint, baudRate = Infinity) {
  const lines = [];
  let timer;
  function flush() {
    clearTimeout(timer);
    if (lines.length) onPrint(lines.splice(0));
  }
  function add(line) {
    clearTimeout(timer);
    timer = setTimeout(flush, QUIET_MS + (1000 * LINE_BITS) / baudRate);
    if (lines.push(line) >= BATCH_LINES) flush();
  }
  addEventListener("pagehide", flush);
  return { add, flush, lines };
}

/**
 * `sink` takes `print(lines)` and `stream(lines, earlier, first)`, the latter without repeats.
 * Gives the function that takes each line. After its `restart()`, a stream begins anew.
 */
export function router(settings, sink) {
  const print = gatherer(sink.print, settings.options.baudRate);
  let recent = []; // the latest first
  let streaming = false;
  let batch = [];
  let earlier = [];
  let first = false;
  let afresh = false; // the next line counts, though it may repeat the last

  function flush() {
    if (!batch.length) return;
    sink.stream(batch, earlier, first);
    batch = [];
    first = false;
  }
  addEventListener("pagehide", flush);

  /** The number of lines after which this one and the one before it come again, or 0. */
  function round(line, time) {
    const same = (at, other) => recent[at]?.line === other && /\d/.test(other);
    const at = recent.findIndex((_, at) => same(at, line) && (!at || same(at + 1, recent[0].line)));
    return at >= 0 && time - recent[at].time < REPEAT_MS ? at + 1 : 0;
  }

  function restart() {
    batch = [];
    first = afresh = streaming;
  }

  function onLine(line) {
    const time = performance.now();
    const length = round(line, time);
    const streams = settings.continuous || (streaming ? time - recent[0].time < SILENCE_MS : length > 0);
    const begins = streams && !streaming;
    const before = recent.map((each) => each.line);
    recent = [{ line, time }, ...recent.slice(0, LONGEST_ROUND)];
    streaming = streams;
    if (!streaming) return print.add(line);
    if (begins) {
      if (length > 1) print.lines.pop(); // it began the second round
      print.flush();
      first = true;
    } else if (line === before[0] && !afresh) return;
    afresh = false;
    if (batch.push(line) === 1) {
      earlier = before;
      setTimeout(flush, BATCH_MS);
    }
    if (batch.length >= BATCH_LINES) flush();
  }

  return Object.assign(onLine, { restart });
}
