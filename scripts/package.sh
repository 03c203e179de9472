#!/usr/bin/env bash
# build the Python wheel, which also holds the command, into dist/
set -euo pipefail
# A build folder beside build/, with the same flags, lets ccache reuse what is already compiled.
trap 'rm -rf build-wheel' EXIT
pip wheel --no-build-isolation --no-deps --wheel-dir dist --config-settings build-dir=build-wheel \
  --config-settings cmake.define.CMAKE_CXX_COMPILER_LAUNCHER=ccache \
  --config-settings cmake.define.CMAKE_COMPILE_WARNING_AS_ERROR=ON .
