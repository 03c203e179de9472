find_package(highs REQUIRED)
find_package(Threads REQUIRED)
add_layer(market USES fm_clearing PRIVATE highs::highs Threads::Threads)
target_compile_definitions(fm_market PRIVATE FEEDERMARKET_VERSION="${PROJECT_VERSION}")
