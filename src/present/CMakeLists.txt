find_package(ICU REQUIRED COMPONENTS uc)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
add_layer(present USES fm_analysis fm_conic PRIVATE ICU::uc OpenSSL::Crypto)

include(formats/assets.cmake)
target_sources(fm_present PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
