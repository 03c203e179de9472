# Everything the build and the tests need, compiler included. `./dev` makes this environment.
name: feedermarket
channels:
  - conda-forge
  - nodefaults
dependencies:
  # Tools
  - gxx_linux-64=15
  - gxx=15
  - sysroot_linux-64=2.28
  - cmake=4.4
  - ninja=1.13
  - ccache=4.14
  - clang=22
  - clangxx=22
  - clang-tools=22
  - nodejs=26
  # The engine
  - libhwy=1.4
  - tbb-devel=2023.1
  - highs=1.15
  - scip=10.1
  # Files and the command line
  - cli11=2.7
  - indicators=2.3
  - tomlplusplus=3.3
  - nlohmann_json=3.12
  - fast_float=8.1
  - libmatio=1.5
  - libzip=1.12
  - pugixml=1.15
  - libiconv=1.18
  - icu=78
  - openssl=3.6
  - tzdata
  # The service
  - cpp-httplib=0.43
  - libsqlite=3.54
  # Python
  - python=3.12
  - pip=26
  - nanobind=2.12
  - scikit-build-core=1.1
  - numpy=2.5
  - pandas=3.0
  - matplotlib-base=3.11
  - distributed=2026.8
  # Tests, linters and the benchmark's peers
  - gtest=1.18
  - eigen=5.0
  - pytest=9.1
  - jsonschema=4.26
  - ruff=0.16
  - mypy=1.20
  - scipy=1.18
  - clarabel=0.11
  - ecos=2.0
