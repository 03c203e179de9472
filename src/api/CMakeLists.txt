add_layer(api USES fm_io fm_output fm_market fm_misdp fm_analysis fm_report fm_study)
set_source_files_properties(clear.cpp PROPERTIES COMPILE_DEFINITIONS FEEDERMARKET_VERSION="${PROJECT_VERSION}")

include(${PROJECT_SOURCE_DIR}/cmake/install.cmake)
