find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
add_layer(study USES fm_io fm_market fm_analysis fm_report PRIVATE nlohmann_json::nlohmann_json Threads::Threads)
set_source_files_properties(plan.cpp PROPERTIES COMPILE_DEFINITIONS "FEEDERMARKET_VERSION=\"${PROJECT_VERSION}\"")
