# What users link: one shared library of every layer, so that its package needs no other.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

add_library(feedermarket SHARED)
add_library(feedermarket::feedermarket ALIAS feedermarket)
get_property(layers GLOBAL PROPERTY feedermarket_layers)
foreach(layer ${layers})
  target_sources(feedermarket PRIVATE $<TARGET_OBJECTS:${layer}>)
  target_link_libraries(feedermarket PRIVATE ${layer})
endforeach()
target_compile_features(feedermarket PUBLIC cxx_std_20)
target_include_directories(feedermarket PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# Before 1.0, a minor release may add members to the structs.
set_target_properties(feedermarket PROPERTIES VERSION ${PROJECT_VERSION} INSTALL_RPATH "$ORIGIN"
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR} INSTALL_RPATH_USE_LINK_PATH ON)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/feedermarket)
install(TARGETS feedermarket EXPORT feedermarket)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/feedermarket TYPE INCLUDE)
install(EXPORT feedermarket NAMESPACE feedermarket:: FILE feedermarketConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(feedermarketConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/feedermarketConfigVersion.cmake DESTINATION ${package_folder})
