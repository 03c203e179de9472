#!/usr/bin/env bash
# format the given C++ files, or all of them; --check changes nothing
set -euo pipefail
mode=(-i)
[[ ${1:-} != --check ]] || { mode=(--dry-run --Werror); shift; }
[[ $# -gt 0 ]] || mapfile -t files < <(git ls-files --cached --others --exclude-standard '*.cpp' '*.hpp')
clang-format "${mode[@]}" "$@" "${files[@]}"
