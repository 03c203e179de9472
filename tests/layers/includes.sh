#!/usr/bin/env bash
# usage: includes.sh COMPILER SRC INCLUDE_PATH ALLOWED_HEADER FORBIDDEN_HEADER...
set -euo pipefail
compiler=$1 src=$2 path=$3 allowed=$4

can_include() { echo "#include \"$1\"" | CPATH=$path "$compiler" -std=c++20 -E -x c++ - >/dev/null 2>&1; }
fail() { echo "$1" >&2 && exit 1; }

can_include "$allowed" || fail "$allowed cannot be included"
for forbidden in "${@:5}"; do
  [[ -f $src/$forbidden ]] || fail "there is no $forbidden to try"
  if can_include "$forbidden"; then fail "$forbidden can be included, which breaks the layers"; fi
done
