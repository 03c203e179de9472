find_package(nlohmann_json REQUIRED)
add_layer(output USES fm_model PRIVATE nlohmann_json::nlohmann_json)
