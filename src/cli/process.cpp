#include "cli/process.hpp"

#include <dlfcn.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>

// The linker sets these to the two ends of the program's code.
extern "C" char __executable_start, etext;

namespace feedermarket::cli {
namespace {

constexpr int kHugePageBytes = 2 << 20;
// Room for what malloc writes after a block, which would otherwise bring in a small page beyond the boundary.
constexpr int kHeaderBytes = 64;
// A heap that grows in small steps makes each thread wait for the others' system calls.
constexpr int kHeapStepBytes = 32 << 20;
// Only what is touched of it counts as memory in use, but all of it counts against a limit on addresses.
constexpr rlim_t kMostHugeHeapBytes = 1000 << 20;
constexpr rlim_t kAddressesPerHeapByte = 8;

int huge_heap_bytes() {
  rlimit addresses{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &addresses);
  return static_cast<int>(std::min(kMostHugeHeapBytes, addresses.rlim_cur / kAddressesPerHeapByte));
}

// First touches of small pages take a fifth of a day's time. If any step here fails, the heap just keeps those.
void put_heap_on_huge_pages() {
  char* const end = static_cast<char*>(sbrk(0));
  const std::size_t bytes_to_boundary = kHugePageBytes - reinterpret_cast<std::uintptr_t>(end) % kHugePageBytes;
  const int heap_bytes = huge_heap_bytes();
  mallopt(M_TOP_PAD, heap_bytes);
  mallopt(M_TRIM_THRESHOLD, 2 * heap_bytes);
  // It makes the heap grow, and is never touched, so that what comes next lies on a huge page.
  [[maybe_unused]] static void* volatile spacer = std::malloc(mallinfo().keepcost + bytes_to_boundary - kHeaderBytes);
  if (sbrk(0) != end) madvise(end + bytes_to_boundary, heap_bytes - kHugePageBytes, MADV_HUGEPAGE);
}

// One call takes less time than the page faults that it saves. Linux before 5.14 refuses it, and loses nothing.
void map_code_at_once() {
  constexpr int kPopulateRead = 22;  // MADV_POPULATE_READ, which the oldest C library that we support lacks
  madvise(&__executable_start, &etext - &__executable_start, kPopulateRead);
}

}  // namespace

void tune_process() {
  mallopt(M_MMAP_THRESHOLD, 2 * kHugePageBytes);
  put_heap_on_huge_pages();
  mallopt(M_TOP_PAD, kHeapStepBytes);
  map_code_at_once();
  // SCIP brings in OpenBLAS, whose idle threads spin for the first tenth of a second. It restarts them when needed.
  if (void* stop = dlsym(RTLD_DEFAULT, "blas_thread_shutdown_")) reinterpret_cast<int (*)()>(stop)();
}

}  // namespace feedermarket::cli
