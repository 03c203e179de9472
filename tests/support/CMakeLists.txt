add_library(test_support STATIC enumeration.cpp proof_checks.cpp random_market.cpp)
target_link_libraries(test_support PUBLIC fm_market)
target_include_directories(test_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
