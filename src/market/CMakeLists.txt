find_package(highs REQUIRED)
add_layer(market USES fm_clearing PRIVATE highs::highs)
