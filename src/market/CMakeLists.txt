find_package(highs REQUIRED)
add_layer(market USES fm_clearing PRIVATE highs::highs)
target_compile_definitions(fm_market PRIVATE FEEDERMARKET_VERSION="${PROJECT_VERSION}")
