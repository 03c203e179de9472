find_package(Eigen3 REQUIRED)

add_layer(circuit USES fm_base PRIVATE Eigen3::Eigen)
