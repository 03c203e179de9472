find_package(CLI11 REQUIRED)
find_package(indicators REQUIRED)

# The commands register themselves, so their objects go straight into the program.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(feedermarket_cli ${sources})
target_link_libraries(feedermarket_cli PRIVATE fm_api CLI11::CLI11 indicators::indicators ${CMAKE_DL_LIBS})
set_target_properties(feedermarket_cli PROPERTIES OUTPUT_NAME feedermarket)
# Parsing a command line needs no speed, and CLI11 compiles much faster this way.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)

set_target_properties(feedermarket_cli PROPERTIES INSTALL_RPATH "$ORIGIN/../lib" INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS feedermarket_cli)
