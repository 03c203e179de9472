if(FEEDERMARKET_TESTS)
  add_executable(soak soak.cpp)
  target_link_libraries(soak PRIVATE fm_market fm_analysis test_support)
endif()
