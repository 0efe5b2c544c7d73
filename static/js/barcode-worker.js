// Reads barcodes in pictures. It is a worker, so that only this file may run WebAssembly.

importScripts("../vendor/zxing/reader.js");

const FORMATS = ["EAN13", "EAN8", "UPCA", "UPCE", "ITF", "Code128", "DataBar", "DataBarExp", "DataBarLtd", "DataMatrix", "QRCode"];

ZXingWASM.prepareZXingModule({ overrides: { locateFile: () => new URL("../vendor/zxing/reader.wasm", location).href } });

onmessage = async ({ data: picture }) => {
  const found = await ZXingWASM.readBarcodes(picture, { formats: FORMATS, tryHarder: true }).catch(() => []);
  postMessage(found.filter((code) => code.isValid).map((code) => code.text));
};
