add_layer_tests(api fm_api)
