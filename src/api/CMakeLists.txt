add_layer(api FRONT_DOOR PRIVATE fm_read fm_market fm_misdp fm_audit fm_analysis fm_present)

include(${PROJECT_SOURCE_DIR}/cmake/install.cmake)
