find_package(ICU REQUIRED COMPONENTS uc)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
add_layer(output USES fm_model PRIVATE ICU::uc nlohmann_json::nlohmann_json OpenSSL::Crypto)
