option(FEEDERMARKET_FUZZ "Link the libFuzzer program; ./dev fuzz sets this up" OFF)
if(NOT FEEDERMARKET_TESTS AND NOT FEEDERMARKET_FUZZ)
  return()
endif()

# tests/read replays the seeds through the same targets.
find_package(libzip REQUIRED)
add_library(fm_fuzz STATIC targets.cpp entry.cpp)
target_include_directories(fm_fuzz PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(fm_fuzz PUBLIC fm_read PRIVATE libzip::zip)
target_compile_options(fm_fuzz PRIVATE -O0)

if(FEEDERMARKET_FUZZ)
  add_executable(fuzz entry.cpp)
  target_link_libraries(fuzz PRIVATE fm_fuzz)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()
