add_library(feedermarket_settings INTERFACE)
target_include_directories(feedermarket_settings INTERFACE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_compile_options(feedermarket_settings INTERFACE
  -Wall -Wextra -Wshadow -Wno-missing-field-initializers -fno-semantic-interposition)

# add_layer(NAME [USES targets...] [PRIVATE targets...]) makes fm_NAME from the sources in the current folder.
function(add_layer name)
  cmake_parse_arguments(arg "" "" "USES;PRIVATE" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(fm_${name} STATIC ${sources})
  target_link_libraries(fm_${name} PUBLIC feedermarket_settings ${arg_USES} PRIVATE ${arg_PRIVATE})
endfunction()

# add_layer_tests(NAME targets...) makes test_NAME from the sources in the current folder.
function(add_layer_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_definitions(test_${name} PRIVATE FEEDERMARKET_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  # The tests' own code needs no speed, and compiles three times faster this way.
  target_compile_options(test_${name} PRIVATE -O0)
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endfunction()
