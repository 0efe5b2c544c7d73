// Starts Pyodide with Fillcheck's own packages, all from the kit.

import { loadPyodide } from "../vendor/pyodide/pyodide.mjs";

const ARCHIVES = ["vendor/pyodide/pydantic.zip", "program.zip"];
// These are made on the device and kept with the kit, since compiling is most of a start.
const COMPILED = { "library.zip": "boot.compiled_library()", "bytecode.zip": "boot.bytecode()" };

let runtime;
export const memoryBytes = () => runtime._module.HEAP8.length;

async function bytesAt(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

export async function startPython(kit) {
  const cache = await caches.open(kit);
  // A page that was reloaded by force has no service worker, and the server has no such file.
  const bytecode = (await cache.match(`${kit}bytecode.zip`)) && (await bytesAt(`${kit}bytecode.zip`).catch(() => null));
  const options = { indexURL: `${kit}vendor/pyodide/`, ...(bytecode && { stdLibURL: `${kit}library.zip` }) };
  const [pyodide, ...archives] = await Promise.all([loadPyodide(options), ...ARCHIVES.map((name) => bytesAt(kit + name))]);
  runtime = pyodide;
  const files = { "pydantic.zip": archives[0], "program.zip": archives[1], ...(bytecode && { "bytecode.zip": bytecode }) };
  pyodide.FS.mkdirTree("/kit");
  for (const [name, content] of Object.entries(files)) pyodide.FS.writeFile(`/kit/${name}`, content, { canOwn: true });
  pyodide.runPython(`import sys; sys.path.append("/kit/program.zip"); import boot; boot.start("${kit}")`);
  return { program: pyodide.pyimport("fillcheck.device.program"), keepCompiled: keeper(pyodide, cache, kit, Boolean(bytecode)) };
}

function keeper(pyodide, cache, kit, isKept) {
  return async () => {
    if (isKept) return;
    isKept = true;
    for (const [name, call] of Object.entries(COMPILED)) {
      const made = pyodide.runPython(call);
      await cache.put(kit + name, new Response(made.toJs())).finally(() => made.destroy());
    }
  };
}
