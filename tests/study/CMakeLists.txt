add_layer_tests(study fm_study)
