add_layer_tests(market_power fm_api)
