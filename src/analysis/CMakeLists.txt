file(GLOB_RECURSE any_source CONFIGURE_DEPENDS *.cpp)
if(any_source)
  add_layer(analysis USES fm_model fm_powerflow $<TARGET_NAME_IF_EXISTS:fm_io> $<TARGET_NAME_IF_EXISTS:fm_output>
            $<TARGET_NAME_IF_EXISTS:fm_market>)
endif()
