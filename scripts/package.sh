#!/usr/bin/env bash
# build a manylinux wheel, with the command and every library inside, into dist/
set -euo pipefail
tools=$PWD/build/wheel-tools
if [[ ! -x $tools/bin/auditwheel ]]; then
  "$(type -P micromamba mamba conda | head -n 1)" create --yes --quiet --prefix "$tools" \
    --override-channels --channel conda-forge python=3.12 auditwheel=6.6 patchelf=0.19 wheel
fi

# A build folder beside build/, with the same flags, lets ccache reuse what is already compiled.
trap 'rm -rf build-wheel' EXIT
pip wheel --no-build-isolation --no-deps --wheel-dir build-wheel/thin --config-settings build-dir=build-wheel \
  --config-settings wheel.py-api=cp312 \
  --config-settings cmake.define.FEEDERMARKET_SCIP=OFF \
  --config-settings cmake.define.CMAKE_CXX_COMPILER_LAUNCHER=ccache \
  --config-settings cmake.define.CMAKE_COMPILE_WARNING_AS_ERROR=ON .
PATH=$tools/bin:$PATH python scripts/package/bundle.py build-wheel/thin/*.whl dist
