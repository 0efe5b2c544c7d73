#!/usr/bin/env bash
# Copies the barcode reader from its makers' npm package into static/vendor/zxing/.
set -euo pipefail
cd "$(dirname "$0")/.."

version=3.1.8
sha256=065e4b2a8130ea520428ca08510ca8ef48acb84d7900a64cfc1cf3909ed3695a

work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
npm pack --silent --pack-destination "$work" "zxing-wasm@$version" >/dev/null
echo "$sha256  $work/zxing-wasm-$version.tgz" | sha256sum --check --quiet
tar -xzf "$work"/*.tgz -C "$work"

target=static/vendor/zxing
install -D -m 644 "$work/package/dist/iife/reader/index.js" "$target/reader.js"
install -m 644 "$work/package/dist/reader/zxing_reader.wasm" "$target/reader.wasm"
install -m 644 "$work/package/LICENSE" "$target/LICENSE"  # LICENSE-zxing-cpp covers the WebAssembly
