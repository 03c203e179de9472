add_layer(model USES fm_base fm_circuit)
