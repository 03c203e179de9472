find_package(nlohmann_json REQUIRED)
add_layer(analysis USES fm_read fm_market PRIVATE fm_audit nlohmann_json::nlohmann_json)
