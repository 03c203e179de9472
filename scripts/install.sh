#!/usr/bin/env bash
# install the command, the C++ library and its headers under the given prefix
set -euo pipefail
[[ $# -eq 1 && $1 == /* ]] || { echo "usage: ./dev install PREFIX, with an absolute PREFIX" >&2; exit 2; }
./dev build feedermarket feedermarket_cli
cmake --install build --prefix "$1"
