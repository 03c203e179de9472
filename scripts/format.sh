#!/usr/bin/env bash
# format the given C++ files, or all of them
set -euo pipefail
[[ $# -gt 0 ]] || mapfile -t files < <(git ls-files --cached --others --exclude-standard '*.cpp' '*.hpp')
clang-format -i "$@" "${files[@]}"
