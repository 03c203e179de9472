#!/usr/bin/env bash
# run clang-tidy on the given C++ files, or on all of them
set -euo pipefail
[[ $# -gt 0 ]] || mapfile -t files < <(git ls-files '*.cpp')
printf '%s\n' "$@" "${files[@]}" | xargs -P "$CMAKE_BUILD_PARALLEL_LEVEL" -n 1 \
  clang-tidy -p build --quiet --extra-arg=-Wno-unknown-warning-option --extra-arg=-fno-caret-diagnostics
