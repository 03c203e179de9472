#!/usr/bin/env bash
# build and run the C++ tests under ASan and UBSan; ARGS go to ctest
set -euo pipefail
cmake --preset sanitize --log-level=WARNING
cmake --build build/sanitize
exec ctest --preset sanitize --parallel "$(nproc)" "$@"
