#!/usr/bin/env bash
# try the wheel, a pip install from git and the C++ library of HEAD in a new environment (slow)
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet . "$work/clone"
git clone --quiet --bare . "$work/feedermarket.git"
cd "$work"

clone/dev package
clone/dev install "$work/prefix"
FEEDERMARKET_ENV=$work/env clone/dev exec true
mv clone/dist wheels
mkdir project
block() { awk -v fence='```'"$1" '$0 == fence && !seen++ { on = 1; next } /^```/ { on = 0 } on' clone/docs/cpp.md; }
block cmake >project/CMakeLists.txt
block cpp >project/main.cpp
rm -rf clone

# From here on there is no checkout, no build folder, and nothing of the project's own environment on the PATH.
export PATH=$work/env/bin:${PATH#"$CONDA_PREFIX/bin:"}
own_environment=$CONDA_PREFIX
unset CC CXX CONDA_PREFIX CMAKE_PREFIX_PATH PYTHONPATH

try_package() {
  feedermarket example demo
  feedermarket clear demo/case.toml --out demo/result | grep '^Status: optimal'
  python -c 'import feedermarket as fm; print(fm.clear(fm.example()))' | grep '^Status: optimal'
  ldd env/bin/feedermarket env/lib/python3*/site-packages/feedermarket/_core*.so >libraries.txt
  if grep -F "$own_environment" libraries.txt; then
    echo "the package loads those from outside its environment" >&2
    exit 1
  fi
  pip uninstall --quiet --yes feedermarket
}

pip install --no-index wheels/*.whl
try_package

cmake -S project -B project/build -G Ninja -DCMAKE_PREFIX_PATH="$work/prefix"
cmake --build project/build
project/build/day | grep '^Status: optimal'

pip install --no-index --no-build-isolation "git+file://$work/feedermarket.git"
try_package
echo "The wheel, the install from git and the C++ library all work."
