# pip may run in a conda environment that was never activated. CMake would then mix the system's compiler and libraries
# with the environment's, so the environment of the Python that is building comes first.
execute_process(COMMAND ${Python_EXECUTABLE} -c "import sys; print(sys.base_prefix, end='')" OUTPUT_VARIABLE python_prefix)
if(EXISTS ${python_prefix}/conda-meta)
  list(PREPEND CMAKE_PREFIX_PATH ${python_prefix})
  set(ENV{PATH} "${python_prefix}/bin:$ENV{PATH}")
endif()
