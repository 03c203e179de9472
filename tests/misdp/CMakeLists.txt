add_layer_tests(misdp fm_misdp test_support)
