find_library(MATIO_LIBRARY matio REQUIRED)
add_layer_tests(io fm_io fm_fuzz fm_output fm_powerflow ${MATIO_LIBRARY})
