find_package(FastFloat REQUIRED)
find_package(ICU REQUIRED COMPONENTS i18n uc)
find_package(libzip REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(pugixml REQUIRED)
find_package(tomlplusplus REQUIRED)
# matio ships no CMake package, and its pkg-config file is broken.
find_library(MATIO_LIBRARY matio REQUIRED)
# GNU libiconv carries its own tables. The C library's iconv loads them from files that a small system may lack.
find_library(ICONV_LIBRARY iconv REQUIRED)

add_layer(read USES fm_model fm_circuit PRIVATE FastFloat::fast_float ICU::i18n ICU::uc
  libzip::zip nlohmann_json::nlohmann_json OpenSSL::Crypto
  pugixml::pugixml tomlplusplus::tomlplusplus ${MATIO_LIBRARY} ${ICONV_LIBRARY})

# Each folder of examples/ that has a case.toml becomes a built-in example.
file(GLOB cases CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*/case.toml)
set(embedded "")
foreach(case ${cases})
  cmake_path(GET case PARENT_PATH folder)
  cmake_path(GET folder FILENAME example)
  string(APPEND embedded "{\"${example}\", {\n")
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${folder} ${case} ${folder}/*.csv ${folder}/*.dss ${folder}/feeder/*.csv)
  foreach(file ${files})
    file(READ ${folder}/${file} text)
    string(APPEND embedded "{\"${file}\", R\"file(${text})file\"},\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${folder}/${file})
  endforeach()
  string(APPEND embedded "}},\n")
endforeach()
configure_file(examples.cpp.in examples.cpp @ONLY)
target_sources(fm_read PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/examples.cpp)
