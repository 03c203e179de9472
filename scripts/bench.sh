#!/usr/bin/env bash
# time the given cases, or the examples and generated markets, beside Clarabel and ECOS
set -euo pipefail
./dev build feedermarket_cli dump_day kernel_speed
OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 exec python bench/speed.py "$@"
