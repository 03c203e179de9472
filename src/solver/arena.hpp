#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <vector>

namespace feedermarket::solver {

/// Uninitialised, aligned arrays that are kept from one solve to the next, so that only the first allocates.
class Arena {
 public:
  /// Hands out the same arrays again, in the order in which they were taken.
  void rewind() { next_ = 0; }

  template <typename T>
  T* take(std::size_t count) {
    return static_cast<T*>(take_bytes(count * sizeof(T)));
  }

 private:
  void* take_bytes(std::size_t bytes);

  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };
  struct Block {
    std::unique_ptr<void, Free> memory;
    std::size_t bytes = 0;
  };
  std::vector<Block> blocks_;
  std::size_t next_ = 0;
};

}  // namespace feedermarket::solver
