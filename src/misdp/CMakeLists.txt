add_layer(misdp USES fm_conic fm_market)
