#!/usr/bin/env bash
# Installs what is missing for `run`, `test` or `bench`: system packages on Debian and Ubuntu,
# then .venv at the versions in constraints.txt. With nothing missing it needs no network.
set -euo pipefail
cd "$(dirname "$0")/.."
purpose=${1:?usage: prepare.sh run|test|bench}

fail() { echo "$*" >&2; exit 1; }
has() { command -v "$1" >/dev/null; }

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"
  elif has sudo; then sudo "$@"
  else fail "There is no sudo here. Run this as root, then try again: $*"
  fi
}

refresh_lists() {
  [ -n "${refreshed:-}" ] || as_root apt-get update -qq || true  # one dead source is no reason to stop
  refreshed=yes
}

install_packages() {
  has apt-get || return 0  # on other systems, what is missing names itself when it is needed
  local name missing=()
  for name in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$name" 2>/dev/null | sort -u)" = installed ] || missing+=("$name")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}"
  refresh_lists
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=120 "${missing[@]}"
}

offered() { apt-cache show "$1" 2>/dev/null | grep -x "Package: $1" >/dev/null; }

find_python() {
  for python in ${PYTHON:-} python3 python3.14 python3.13 python3.12 python3.11; do
    "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && return
  done
  return 1
}

install_python() {
  has python3 || install_packages python3
  find_python && return
  if has apt-get; then  # Ubuntu 22.04 offers a newer one beside its own
    refresh_lists
    for python in python3.13 python3.12 python3.11; do
      if offered "$python-venv"; then install_packages "$python-venv"; return; fi
    done
  fi
  fail "Fillcheck needs Python 3.11 or newer. Install one, and name it: make PYTHON=/path/to/python"
}

make_venv() {
  [ -x .venv/bin/pip ] && .venv/bin/python -c 'import pip' 2>/dev/null && return
  find_python || install_python
  "$python" -c 'import ensurepip' 2>/dev/null ||
    install_packages "$("$python" -c 'import sys; print("python%d.%d-venv" % sys.version_info[:2])')"
  "$python" -m venv --clear .venv
}

install_project() {
  local stamp=.venv/prepared-for-$purpose wanted
  wanted=$(cat pyproject.toml constraints.txt | cksum)
  [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ] || return 0
  echo "Installing Python packages into .venv"
  .venv/bin/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e "$1"
  echo "$wanted" >"$stamp"
}

install_pango() {
  install_packages libpango-1.0-0 libpangoft2-1.0-0 fonts-dejavu-core
  # Older releases have no such package, and WeasyPrint does without it there.
  if has apt-get && offered libharfbuzz-subset0; then install_packages libharfbuzz-subset0; fi
}

# Ubuntu's Chromium is a snap, which neither starts in a container nor reads our /tmp.
find_chromium() {
  local name
  for name in ${CHROMIUM:+"$CHROMIUM"} chromium google-chrome "$(cat .venv/chromium-path 2>/dev/null)"; do
    chromium=$(command -v "$name") && [[ $chromium != /snap/* ]] && return
  done
  return 1
}

install_chromium() {
  if ! find_chromium; then
    if has apt-get && ! grep -qi ubuntu /etc/os-release; then
      install_packages chromium
      chromium=$(command -v chromium)
    else
      .venv/bin/playwright install --with-deps --no-shell chromium
      chromium=$(.venv/bin/python -c 'from playwright.sync_api import sync_playwright
with sync_playwright() as playwright: print(playwright.chromium.executable_path)')
    fi
  fi
  echo "$chromium" >.venv/chromium-path
}

install_pango
make_venv
if [ "$purpose" = run ]; then
  install_project .
  exit
fi
install_packages git gettext poppler-utils iproute2 nftables
has initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || install_packages postgresql
if [ "$purpose" = bench ]; then install_project '.[test,bench]'; else install_project '.[test]'; fi
install_chromium
if has apt-get && ! has firefox-esr; then  # Ubuntu has only a snap; its tests are skipped there
  refresh_lists
  if offered firefox-esr; then install_packages firefox-esr; fi
fi
