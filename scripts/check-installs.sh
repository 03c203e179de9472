#!/usr/bin/env bash
# try the wheel, a pip install from git and the C++ library of HEAD in new environments (slow)
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet . "$work/clone"
git clone --quiet --bare . "$work/feedermarket.git"
cd "$work"

clone/dev package
clone/dev install "$work/prefix"
FEEDERMARKET_ENV=$work/env clone/dev exec true
"$(type -P micromamba mamba conda | head -n 1)" create --yes --quiet --prefix "$work/bare" \
  --override-channels --channel conda-forge python pip numpy pandas
mv clone/dist wheels
mkdir project
block() { awk -v fence='```'"$1" '$0 == fence && !seen++ { on = 1; next } /^```/ { on = 0 } on' clone/docs/cpp.md; }
block cmake >project/CMakeLists.txt
block cpp >project/main.cpp
rm -rf clone

# From here on there is no checkout, no build folder, and nothing of the project's own environment on the PATH.
system_path=${PATH#"$CONDA_PREFIX/bin:"}
own_environment=$CONDA_PREFIX
unset CC CXX CONDA_PREFIX CMAKE_PREFIX_PATH PYTHONPATH

# A date with a time zone needs the zones' data, which is easily left behind.
try_package() {
  feedermarket example demo
  LD_DEBUG=files feedermarket clear demo/case.toml --set series.timezone=Europe/Berlin --out demo/result 2>libraries.txt |
    grep '^Status: optimal'
  LD_DEBUG=files python -c 'import feedermarket as fm
print(fm.clear(fm.load_case("demo/case.toml", overrides={"series.timezone": "Europe/Berlin"})))' 2>>libraries.txt |
    grep '^Status: optimal'
  if grep -F "$own_environment" libraries.txt; then
    echo "the package loads those from outside its environment" >&2
    exit 1
  fi
}

export PATH=$work/bare/bin:$system_path
pip install --no-index wheels/*.whl
try_package

export PATH=$work/env/bin:$system_path
cmake -S project -B project/build -G Ninja -DCMAKE_PREFIX_PATH="$work/prefix"
cmake --build project/build
project/build/day | grep '^Status: optimal'

pip install --no-index --no-build-isolation "git+file://$work/feedermarket.git"
try_package
echo "The wheel, the install from git and the C++ library all work."
