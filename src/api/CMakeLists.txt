set(layers fm_model fm_output fm_powerflow)
foreach(layer io market misdp analysis report study)
  list(APPEND layers $<TARGET_NAME_IF_EXISTS:fm_${layer}>)
endforeach()
add_layer(api USES ${layers})
set_source_files_properties(clear.cpp PROPERTIES COMPILE_DEFINITIONS
  "FEEDERMARKET_VERSION=\"${PROJECT_VERSION}\";HAS_MARKET=$<TARGET_EXISTS:fm_market>;HAS_MISDP=$<TARGET_EXISTS:fm_misdp>")

include(${PROJECT_SOURCE_DIR}/cmake/install.cmake)
