#!/usr/bin/env bash
# [SECONDS [TARGET...]] fuzz the readers under ASan and UBSan, each for 300 seconds by default
set -euo pipefail
seconds=${1:-300}
targets=("${@:2}")
[[ ${#targets[@]} -gt 0 ]] || mapfile -t targets < <(ls fuzz/seeds)

[[ -e build/fuzz/build.ninja ]] || CC=clang CXX=clang++ cmake -S . -B build/fuzz -G Ninja --log-level=WARNING \
  -DFEEDERMARKET_FUZZ=ON -DCMAKE_CXX_FLAGS="-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS \
    -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
cmake --build build/fuzz --target fuzz

for target in "${targets[@]}"; do
  mkdir -p "build/fuzz/corpus/$target"
  FUZZ_TARGET=$target build/fuzz/bin/fuzz -max_total_time="$seconds" -max_len=4096 -rss_limit_mb=4096 -timeout=120 \
    -print_final_stats=1 -artifact_prefix="build/fuzz/$target-" "build/fuzz/corpus/$target" "fuzz/seeds/$target"
done
