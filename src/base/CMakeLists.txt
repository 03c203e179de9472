find_package(TBB REQUIRED)
find_package(Threads REQUIRED)
add_layer(base PRIVATE TBB::tbb Threads::Threads)
set_source_files_properties(version.cpp PROPERTIES COMPILE_DEFINITIONS FEEDERMARKET_VERSION="${PROJECT_VERSION}")
