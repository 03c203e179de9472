add_layer(model USES fm_base)
