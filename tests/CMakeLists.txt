find_package(GTest REQUIRED)
find_package(Eigen3 REQUIRED)
find_package(highs REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
include(GoogleTest)

# Unlike the product, a test may look into every layer.
get_property(layers GLOBAL PROPERTY feedermarket_layers)
file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support})
target_link_libraries(test_support PUBLIC ${layers})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})

add_custom_target(cpp_tests)

# tests/NAME becomes the program test_NAME, for each layer that has such a folder.
foreach(layer ${layers})
  string(REPLACE fm_ "" name ${layer})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  if(NOT sources)
    continue()
  endif()
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE test_support GTest::gmock GTest::gtest_main)
  target_compile_definitions(test_${name} PRIVATE FEEDERMARKET_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                             FEEDERMARKET_HAS_SCIP=$<BOOL:${FEEDERMARKET_SCIP}>)
  # The tests' own code needs no speed, and compiles three times faster this way.
  target_compile_options(test_${name} PRIVATE -O0)
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_dependencies(cpp_tests test_${name})
  gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endforeach()
target_link_libraries(test_read PRIVATE fm_fuzz ${MATIO_LIBRARY})
target_link_libraries(test_solver PRIVATE Eigen3::Eigen hwy::hwy)
target_link_libraries(test_market PRIVATE highs::highs)
target_link_libraries(test_service PRIVATE nlohmann_json::nlohmann_json)

add_subdirectory(browser)
add_subdirectory(layers)
add_subdirectory(python)
add_subdirectory(service)
