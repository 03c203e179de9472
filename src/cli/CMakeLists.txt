find_package(CLI11 REQUIRED)
find_package(indicators REQUIRED)

# The commands register themselves, so their objects go straight into the program. Build none of them at -O0: its slow
# copies of std::string's members would replace those that HiGHS and the other shared libraries call.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(feedermarket_cli ${sources})
target_link_libraries(feedermarket_cli PRIVATE fm_api fm_service CLI11::CLI11 indicators::indicators ${CMAKE_DL_LIBS})
share_folder(feedermarket_cli PRIVATE)
set_target_properties(feedermarket_cli PROPERTIES OUTPUT_NAME feedermarket)

set_target_properties(feedermarket_cli PROPERTIES INSTALL_RPATH "$ORIGIN/../lib" INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS feedermarket_cli)
