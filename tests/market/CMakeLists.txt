find_package(highs REQUIRED)
add_layer_tests(market fm_market fm_analysis test_support highs::highs)
