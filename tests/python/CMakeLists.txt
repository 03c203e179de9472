if(NOT TARGET feedermarket_python)
  return()
endif()
add_test(NAME pytest COMMAND Python::Interpreter -m pytest -q WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(pytest PROPERTIES ENVIRONMENT
  "PYTHONPATH=${PROJECT_BINARY_DIR}/python;FEEDERMARKET_BUILD=${PROJECT_BINARY_DIR};MPLBACKEND=Agg")
