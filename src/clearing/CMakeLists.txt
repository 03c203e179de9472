# The kernel is private, so no layer above this one can include it.
add_layer(clearing USES fm_powerflow PRIVATE fm_solver)
