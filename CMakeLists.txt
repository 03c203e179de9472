cmake_minimum_required(VERSION 3.25)
project(feedermarket VERSION 0.1.0 LANGUAGES C CXX)

option(FEEDERMARKET_TESTS "Build the tests" OFF)
option(FEEDERMARKET_SANITIZE "This build runs under sanitizers, so it leaves out the tests that need Python" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(cmake/layers.cmake)
if(FEEDERMARKET_TESTS)
  enable_testing()
endif()

# Lowest first: a layer may depend only on those before it.
foreach(layer base circuit model read powerflow solver conic clearing market misdp audit analysis present api service cli)
  add_subdirectory(src/${layer})
endforeach()
add_subdirectory(python)
add_subdirectory(fuzz)

if(FEEDERMARKET_TESTS)
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
