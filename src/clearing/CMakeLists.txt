find_package(TBB REQUIRED)
add_layer(clearing USES fm_model fm_powerflow fm_solver PRIVATE TBB::tbb)
