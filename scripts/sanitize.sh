#!/usr/bin/env bash
# build and run the C++ tests under ASan and UBSan; ARGS go to ctest
set -euo pipefail
cmake --preset sanitize --log-level=WARNING
cmake --build build/sanitize --target cpp_tests
# GCC aligns the fake stack of this one check to 32 bytes, and then stores AVX-512 vectors on it.
export ASAN_OPTIONS=detect_stack_use_after_return=0
exec ctest --preset sanitize --parallel "$(nproc)" "$@"
