option(FEEDERMARKET_PYTHON "Build the Python package" ${FEEDERMARKET_TESTS})
if(FEEDERMARKET_SANITIZE OR NOT FEEDERMARKET_PYTHON)
  return()
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT} GLOBAL)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

# Each file under bindings/ registers itself.
file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
# The stable ABI is used only where a wheel asks for it. A wheel has its own C++ library, so it shares no state with
# other nanobind modules.
nanobind_add_module(feedermarket_python NB_SUPPRESS_WARNINGS STABLE_ABI NB_DOMAIN feedermarket ${sources})
target_link_libraries(feedermarket_python PRIVATE fm_api)
target_include_directories(feedermarket_python PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
set(package ${CMAKE_CURRENT_BINARY_DIR}/feedermarket)
set_target_properties(feedermarket_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})

# With build/python on PYTHONPATH, the package runs straight from its sources.
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/feedermarket feedermarket/*.py*)
foreach(module ${modules})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/feedermarket/${module} ${package}/${module} SYMBOLIC)
endforeach()

if(SKBUILD)
  # From site-packages/feedermarket to the environment's lib.
  set_target_properties(feedermarket_python PROPERTIES INSTALL_RPATH "$ORIGIN/../../..")
  install(TARGETS feedermarket_python LIBRARY DESTINATION feedermarket COMPONENT wheel)
  install(TARGETS feedermarket_cli RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT wheel)
endif()
