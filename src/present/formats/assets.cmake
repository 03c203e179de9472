# Embeds the pages' scripts and styles in assets.cpp.

# uPlot is fetched once by npm, at the version in package.json, and must match this hash.
set(uplot_sha256 4b8a8191e425658e3ea8c8c1314b0fc679c861ee3a1af2b20c7b16ba50b5133d)
file(READ ${PROJECT_SOURCE_DIR}/package.json package)
string(JSON uplot_version GET "${package}" dependencies uplot)
set(FEEDERMARKET_UPLOT "" CACHE FILEPATH "The tarball of `npm pack uplot@${uplot_version}`, for a build without npm")

set(tarball ${FEEDERMARKET_UPLOT})
if(NOT tarball)
  set(tarball ${CMAKE_CURRENT_BINARY_DIR}/uplot-${uplot_version}.tgz)
  if(NOT EXISTS ${tarball})
    find_program(NPM npm REQUIRED)
    execute_process(COMMAND ${NPM} pack --silent --prefer-offline uplot@${uplot_version}
                    WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR} OUTPUT_QUIET RESULT_VARIABLE failed)
    if(failed)
      message(FATAL_ERROR "npm could not fetch uplot@${uplot_version}. Offline, set FEEDERMARKET_UPLOT to its tarball.")
    endif()
  endif()
endif()
file(SHA256 ${tarball} found_sha256)
if(NOT found_sha256 STREQUAL uplot_sha256)
  message(FATAL_ERROR "${tarball} is not uPlot ${uplot_version} as published. Delete it and build again.")
endif()
file(ARCHIVE_EXTRACT INPUT ${tarball} DESTINATION ${CMAKE_CURRENT_BINARY_DIR})

# A page holds its scripts as one module, and uPlot as a global, so their imports are dropped.
function(read_assets variable)
  set(all "")
  foreach(file ${ARGN})
    file(READ ${file} text)
    string(REGEX REPLACE "\nimport [^;]*;" "" text "\n${text}")
    string(APPEND all "${text}")
  endforeach()
  set(${variable} "${all}" PARENT_SCOPE)
endfunction()

set(uplot ${CMAKE_CURRENT_BINARY_DIR}/package)
file(READ ${uplot}/LICENSE uplot_licence)
file(READ ${uplot}/dist/uPlot.iife.min.js uplot_script)
read_assets(style ${uplot}/dist/uPlot.min.css formats/web/page.css formats/web/map.css formats/web/print.css)
read_assets(page_script formats/web/elements.js formats/web/charts.js formats/web/tables.js formats/web/page.js)
read_assets(report_script formats/web/colours.js formats/web/layout.js formats/web/zoom.js formats/web/feeder_map.js formats/web/heat_map.js
            formats/web/phases.js formats/web/traces.js formats/web/details.js formats/web/report.js)
file(GLOB assets formats/web/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets} ${PROJECT_SOURCE_DIR}/package.json)
configure_file(formats/assets.cpp.in assets.cpp @ONLY)
