# With a target's own include path, the preprocessor must find the first header and must not find the others.
function(expect_includes target allowed)
  add_test(NAME Layers.${target} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/includes.sh ${CMAKE_CXX_COMPILER}
           ${PROJECT_SOURCE_DIR}/src "$<JOIN:$<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>,:>" ${allowed} ${ARGN})
endfunction()

expect_includes(fm_model base/faults.hpp read/text.hpp powerflow/power_flow.hpp)
expect_includes(fm_clearing solver/problem.hpp market/rules.hpp)
expect_includes(fm_market clearing/proofs.hpp solver/problem.hpp clearing/balanced/formulation.hpp read/text.hpp)
expect_includes(fm_audit powerflow/power_flow.hpp solver/problem.hpp clearing/outcomes.hpp market/market.hpp)
expect_includes(fm_analysis market/market.hpp present/formats/sink.hpp)
expect_includes(fm_service feedermarket/operate.hpp base/text.hpp model/series.hpp read/text.hpp)
expect_includes(feedermarket_cli cli/command.hpp base/text.hpp model/series.hpp api/stored_result.hpp)
if(TARGET feedermarket_python)
  expect_includes(feedermarket_python feedermarket/clear.hpp base/text.hpp model/series.hpp api/stored_result.hpp)
endif()
