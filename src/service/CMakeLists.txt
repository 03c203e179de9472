find_package(libzip REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto SSL)
find_package(Threads REQUIRED)
find_library(SQLITE_LIBRARY sqlite3 REQUIRED)
# cpp-httplib is one header. Its CMake package would also turn on compressed bodies, which the service does not take.
find_path(HTTPLIB_FOLDER httplib.h REQUIRED)

add_layer(service USES fm_api PRIVATE libzip::zip nlohmann_json::nlohmann_json OpenSSL::Crypto OpenSSL::SSL
  Threads::Threads ${SQLITE_LIBRARY})
target_include_directories(fm_service SYSTEM PRIVATE ${HTTPLIB_FOLDER})

# The pages share the report's style and charts. present/formats/assets.cmake has fetched uPlot.
set(uplot ${PROJECT_BINARY_DIR}/src/present/package)
set(report ${PROJECT_SOURCE_DIR}/src/present/formats/web)
file(READ ${uplot}/LICENSE uplot_licence)
file(READ ${uplot}/dist/uPlot.iife.min.js uplot_script)
file(READ web/index.html page)
file(READ http/schemas.json schemas)
read_assets(style ${uplot}/dist/uPlot.min.css ${report}/page.css ${report}/print.css web/service.css)
read_assets(script ${report}/elements.js ${report}/charts.js web/api.js web/parts.js web/series_form.js web/offer.js
            web/results.js web/invoice.js web/operator_day.js web/operator.js web/days.js web/app.js)
file(GLOB assets web/* http/schemas.json ${report}/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
configure_file(http/embedded.cpp.in embedded.cpp @ONLY)
target_sources(fm_service PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp)
