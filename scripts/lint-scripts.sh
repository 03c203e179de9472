#!/usr/bin/env bash
# lint the Python and the report's script; with --fix, format them first
set -euo pipefail
bash tests/browser/npm-install.sh
web=(src/present/formats/web src/service/web src/service/http/schemas.json tests/browser eslint.config.js)
export PATH=$PWD/node_modules/.bin:$PATH
if [[ ${1:-} == --fix ]]; then
  ruff format --quiet
  prettier --log-level warn --write "${web[@]}"
fi
ruff check --quiet
ruff format --quiet --check
mypy
mypy bench/*.py scripts/paper/*.py
mypy scripts/package/*.py
mypy tests/service/*.py
prettier --log-level warn --check "${web[@]}"
eslint src/present/formats/web src/service/web tests/browser
tsc
