find_package(hwy REQUIRED)
add_layer(solver USES fm_model PRIVATE hwy::hwy)
# One build for each vector width is enough, and the kernel keeps vectors in arrays, which sizeless targets forbid.
target_compile_definitions(fm_solver PUBLIC
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3_DL|HWY_AVX3_ZEN4|HWY_AVX3_SPR|HWY_AVX10_2|HWY_ALL_SVE|HWY_RVV)")
# Optimised in every build: unoptimised intrinsics would make the sanitizer run a hundred times slower.
target_compile_options(fm_solver PRIVATE $<IF:$<BOOL:${FEEDERMARKET_SANITIZE}>,-O1,-O2> -ffp-contract=fast -Wno-psabi)
# Its loops over a block's rows must be unrolled, so that the rows stay in registers.
set_source_files_properties(phases/kernel.cpp PROPERTIES COMPILE_OPTIONS -fpeel-loops)
# Highway includes a kernel's file once for each vector width, so those files cannot be joined into one.
set_target_properties(fm_solver PROPERTIES UNITY_BUILD OFF)
