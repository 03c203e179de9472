# Every target sees the public headers. It sees a layer's headers only by linking that layer.
add_library(feedermarket_settings INTERFACE)
target_include_directories(feedermarket_settings INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_compile_options(feedermarket_settings INTERFACE
  -Wall -Wextra -Wshadow -Wno-missing-field-initializers -fno-semantic-interposition)

# share_folder(TARGET SCOPE) lets a target include the current folder's headers as "FOLDER/file.hpp". With src/ itself on
# the include path, any layer could include any other. So the path gets a folder that holds a link to this one alone.
function(share_folder target scope)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  set(view ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${view}/${name} SYMBOLIC)
  target_include_directories(${target} ${scope} ${view})
endfunction()

# add_layer(NAME [FRONT_DOOR] [USES targets...] [PRIVATE targets...]) makes fm_NAME from the sources in the current folder.
# Whoever links it can include its headers and those of what it USES. With FRONT_DOOR, they get the public headers only.
function(add_layer name)
  cmake_parse_arguments(arg "FRONT_DOOR" "" "USES;PRIVATE" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(fm_${name} STATIC ${sources})
  target_link_libraries(fm_${name} PUBLIC feedermarket_settings ${arg_USES} PRIVATE ${arg_PRIVATE})
  if(arg_FRONT_DOOR)
    share_folder(fm_${name} PRIVATE)
  else()
    share_folder(fm_${name} PUBLIC)
  endif()
  set_property(GLOBAL APPEND PROPERTY feedermarket_layers fm_${name})
endfunction()
