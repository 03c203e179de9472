add_library(test_support STATIC enumeration.cpp random_market.cpp)
target_link_libraries(test_support PUBLIC fm_clearing)
target_include_directories(test_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
