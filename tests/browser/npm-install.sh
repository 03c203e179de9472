#!/usr/bin/env bash
# Installs the packages of package.json, unless that has been done since it last changed.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
if ! cmp -s package.json node_modules/.installed; then
  npm install --no-package-lock --no-audit --no-fund --ignore-scripts --loglevel=error >&2
  cp package.json node_modules/.installed
fi
