find_package(Eigen3 REQUIRED)
find_package(hwy REQUIRED)
add_layer_tests(solver fm_clearing test_support Eigen3::Eigen hwy::hwy)
