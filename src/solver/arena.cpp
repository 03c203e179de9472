#include "solver/arena.hpp"

#include <sys/mman.h>

#include <new>

namespace feedermarket::solver {
namespace {

constexpr std::size_t kCacheLine = 64;
constexpr std::size_t kHugePage = std::size_t{2} << 20;

}  // namespace

void* Arena::take_bytes(std::size_t bytes) {
  if (next_ == blocks_.size()) blocks_.emplace_back();
  Block& block = blocks_[next_++];
  if (bytes <= block.bytes) return block.memory.get();
  // Every pass streams through these arrays, and on small pages a large one spends its time on address translation.
  const std::size_t alignment = bytes >= kHugePage ? kHugePage : kCacheLine;
  bytes = (bytes + alignment - 1) / alignment * alignment;
  block = {std::unique_ptr<void, Free>(std::aligned_alloc(alignment, bytes)), bytes};
  if (!block.memory) throw std::bad_alloc();
  if (alignment == kHugePage) madvise(block.memory.get(), bytes, MADV_HUGEPAGE);
  return block.memory.get();
}

}  // namespace feedermarket::solver
