add_layer(powerflow USES fm_model)
