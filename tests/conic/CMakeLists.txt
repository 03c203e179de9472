add_layer_tests(conic fm_conic)
