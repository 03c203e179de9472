add_layer_tests(output fm_output)
