# It links no solver, and so cannot share a fault with one.
add_layer(audit USES fm_powerflow)
