#!/usr/bin/env bash
# build the Python package, then run Python with it from the checkout's root
set -euo pipefail
./dev build feedermarket_python
PYTHONPATH=$PWD/build/python exec python "$@"
