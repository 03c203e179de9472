add_layer(analysis USES fm_powerflow fm_io fm_output fm_market)
