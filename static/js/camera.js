// Scans a barcode with the device's camera, or in a photo where the camera is not allowed.

const LONGEST_SIDE = 1920; // pixels
const PAUSE_MS = 100;

const dialog = document.getElementById("camera");
const video = dialog.querySelector("video");
const chooser = dialog.querySelector("input");
const canvas = document.createElement("canvas");
let worker;
let reading = Promise.resolve();

function pixelsOf(source, width, height) {
  const scale = Math.min(1, LONGEST_SIDE / Math.max(width, height));
  Object.assign(canvas, { width: Math.round(width * scale), height: Math.round(height * scale) });
  const context = canvas.getContext("2d", { willReadFrequently: true });
  context.drawImage(source, 0, 0, canvas.width, canvas.height);
  return context.getImageData(0, 0, canvas.width, canvas.height);
}

/** The worker takes one picture at a time. */
function codesIn(pixels) {
  worker ??= new Worker(dialog.dataset.worker);
  const ask = (resolve) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = () => resolve([]);
    worker.postMessage(pixels);
  };
  return (reading = reading.then(() => new Promise(ask)));
}

function showFault(name) {
  for (const note of dialog.querySelectorAll("[data-fault]")) note.hidden = note.dataset.fault !== name;
}

async function watch(take) {
  const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment", width: { ideal: 1280 } } });
  try {
    video.srcObject = stream;
    await video.play();
    while (dialog.open && video.srcObject === stream) {
      take(await codesIn(pixelsOf(video, video.videoWidth, video.videoHeight)));
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    }
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
}

/** Gives the first text that `isWanted`, or nothing if the dialog is closed. */
export function scanWithCamera(isWanted) {
  function take(texts) {
    // Beside its GTIN a pack may carry a GS1 code that says more, or an advertiser's link.
    const wanted = texts.filter(isWanted).filter((text) => !text.startsWith("http") || /\/01\/\d{8}/.test(text));
    const [longest] = wanted.sort((a, b) => b.length - a.length);
    if (longest && dialog.open) dialog.close(longest);
    return longest;
  }

  chooser.onchange = async () => {
    const picture = await createImageBitmap(chooser.files[0]).catch(() => null);
    if (!(picture && take(await codesIn(pixelsOf(picture, picture.width, picture.height))))) showFault("picture");
    chooser.value = "";
  };
  showFault("");
  dialog.returnValue = "";
  video.hidden = false;
  dialog.showModal();
  watch(take).catch(() => {
    video.hidden = true;
    showFault("camera");
  });
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}
