#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

namespace feedermarket::solver {

/// Uninitialised, aligned arrays that are kept from one solve to the next, so that only the first allocates.
class Arena {
 public:
  /// Hands out the same arrays again, in the order in which they were taken.
  void rewind() { next_ = 0; }

  template <typename T>
  T* take(std::size_t count) {
    if (next_ == blocks_.size()) blocks_.emplace_back();
    Block& block = blocks_[next_++];
    if (const std::size_t bytes = count * sizeof(T); bytes > block.bytes) {
      block.memory.reset(::operator new(bytes, kAlignment));
      block.bytes = bytes;
    }
    return static_cast<T*>(block.memory.get());
  }

 private:
  static constexpr std::align_val_t kAlignment{64};
  struct Free {
    void operator()(void* memory) const { ::operator delete(memory, kAlignment); }
  };
  struct Block {
    std::unique_ptr<void, Free> memory;
    std::size_t bytes = 0;
  };
  std::vector<Block> blocks_;
  std::size_t next_ = 0;
};

}  // namespace feedermarket::solver
