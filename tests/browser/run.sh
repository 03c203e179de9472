#!/usr/bin/env bash
# Opens the pages of the given feedermarket program in headless Chromium, which it installs if it may.
set -euo pipefail
export FEEDERMARKET=$1
cd "$(dirname "${BASH_SOURCE[0]}")"

find_chromium() { type -P chromium chromium-browser google-chrome | head -n 1 || true; }
export CHROMIUM=${CHROMIUM:-$(find_chromium)}
if [[ -z $CHROMIUM && $EUID -eq 0 && -n $(type -P apt-get) ]]; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium fonts-liberation >/dev/null
  CHROMIUM=$(find_chromium)
fi
if [[ -z $CHROMIUM ]]; then
  echo "SKIPPED the browser tests: Chromium is not on the PATH. Install it, or name it in CHROMIUM." >&2
  [[ -n ${CI:-} ]] && exit 1
  exit 77
fi
bash npm-install.sh
exec node --test --test-concurrency=1 ./*.test.js
