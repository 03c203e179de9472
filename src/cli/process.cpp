#include "cli/process.hpp"

#include <dlfcn.h>
#include <malloc.h>

namespace feedermarket::cli {

void tune_process() {
  // A heap that grows in small steps makes each thread wait for the others' system calls.
  constexpr int kHeapStepBytes = 32 << 20;
  mallopt(M_TOP_PAD, kHeapStepBytes);
  mallopt(M_MMAP_THRESHOLD, kHeapStepBytes / 16);
  // SCIP brings in OpenBLAS, whose idle threads spin for the first tenth of a second. It restarts them when needed.
  if (void* stop = dlsym(RTLD_DEFAULT, "blas_thread_shutdown_")) reinterpret_cast<int (*)()>(stop)();
}

}  // namespace feedermarket::cli
