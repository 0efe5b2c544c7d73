// The browser's Python has no Pillow, and little memory. It gets a small JPEG in place of a photo,
// which itself goes to the server as it is.

const LONGEST_SIDE = 480;
const TAKEN = /^(\xff\xd8\xff|\x89PNG|RIFF.{4}WEBP)/s; // what the server reads

const NO_PICTURE = [0, new Uint8Array()];

/** Gives the picture's number of pixels, and the bytes of its likeness. */
export async function likenessOf(file) {
  try {
    if (!TAKEN.test(String.fromCharCode(...new Uint8Array(await file.slice(0, 12).arrayBuffer())))) return NO_PICTURE;
    const picture = await createImageBitmap(file);
    const scale = Math.min(1, LONGEST_SIDE / Math.max(picture.width, picture.height));
    const canvas = new OffscreenCanvas(Math.ceil(picture.width * scale), Math.ceil(picture.height * scale));
    const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "white", imageSmoothingQuality: "high" });
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
    const pixels = picture.width * picture.height;
    picture.close();
    return [pixels, new Uint8Array(await (await canvas.convertToBlob({ type: "image/jpeg" })).arrayBuffer())];
  } catch {
    return NO_PICTURE;
  }
}
