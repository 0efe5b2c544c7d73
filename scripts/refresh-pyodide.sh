#!/usr/bin/env bash
# Copies Python for the browser from its makers' packages into static/vendor/pyodide/.
# pydantic comes with it, since it runs only with the very pydantic-core that it names.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
npm pack --silent --pack-destination "$work" pyodide@314.0.8 >/dev/null
.venv/bin/python -m pip download --quiet --dest "$work" --constraint constraints.txt \
  --only-binary :all: --platform pyemscripten_2026_0_wasm32 --python-version 3.14 pydantic
(cd "$work" && sha256sum --check --quiet) <<HASHES
f072f4d804ea359e4eaf198b1af7a8b0943881a87f31bb764f8bf219bb9419e0  annotated_types-0.8.0-py3-none-any.whl
653a2ad9f6d8858529c77c72717d0ea991d6c6837fe683246b2f4b2bbfc3fadc  pydantic-2.14.4-py3-none-any.whl
b2910ec0fa5aeb9bef70156f2b79f4783978fdcfaa7b2f1b5d1814458d2e79a1  pydantic_core-2.50.5-cp314-cp314-pyemscripten_2026_0_wasm32.whl
9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb  pyodide-314.0.8.tgz
481caa481374e813c1b176ada14e97f1f67a4539ce9cfeb3f350d78d6370c2e8  typing_extensions-4.16.0-py3-none-any.whl
bc210535442b39e1bf2805e0c7a17dfd6a4ace760c84c7f7d16245d23a6b1c39  typing_inspection-0.4.5-py3-none-any.whl
HASHES
tar -xzf "$work"/*.tgz -C "$work"

target=static/vendor/pyodide
for name in pyodide.mjs pyodide.asm.mjs pyodide.asm.wasm pyodide-lock.json; do
  install -D -m 644 "$work/package/$name" "$target/$name"
done
# The archives are stored anew, unpacked: sent as a whole they compress better, and open faster.
.venv/bin/python - "$work" "$target" <<PYTHON
import sys
from pathlib import Path
from zipfile import ZipFile, ZipInfo

UNUSED = ("pydantic/v1/", "pydantic/mypy", "pydoc", "pdb.", "doctest.", "unittest/", "_pyrepl/", "xmlrpc/")
work, target = map(Path, sys.argv[1:])
archives = {"python_stdlib.zip": work.glob("package/*.zip"), "pydantic.zip": work.glob("*.whl")}
for name, sources in archives.items():
    with ZipFile(target / name, "w") as stored:
        for source in map(ZipFile, sorted(sources)):
            for member in (each for each in source.namelist() if not each.startswith(UNUSED)):
                stored.writestr(ZipInfo(member), source.read(member))
                if ".dist-info/licenses/LICENSE" in member:
                    (target / f"LICENSE-{member.partition('-')[0]}").write_bytes(source.read(member))
PYTHON
gzip --force --best --no-name "$target"/*.{mjs,wasm,json,zip}  # as they are sent
# The npm package has no licence text. LICENSE is Pyodide's, and LICENSE-python is Python's.
