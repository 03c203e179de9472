#!/usr/bin/env bash
# run clang-tidy on the given C++ files, or on all of them
set -euo pipefail
[[ $# -gt 0 ]] || mapfile -t files < <(git ls-files '*.cpp')

# Parsing the standard library once, and not for each file, halves the time. Every file must then have its flags.
shared_flags=(-O2 -fPIC -pthread -Wno-unknown-warning-option -Wno-ignored-optimization-argument -fno-caret-diagnostics)
standard=$PWD/build/standard
git grep -hE '^#include <[a-z_]+>$' src include | sort -u >"$standard.hpp"
clang++ -c -std=c++20 -DNDEBUG "${shared_flags[@]}" -fpch-instantiate-templates "$standard.hpp" -o "$standard.pch"

printf '%s\n' "$@" "${files[@]}" | xargs -P "$CMAKE_BUILD_PARALLEL_LEVEL" -n 1 \
  clang-tidy -p build --quiet "${shared_flags[@]/#/--extra-arg=}" --extra-arg=-include-pch --extra-arg="$standard.pch"
