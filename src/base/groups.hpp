#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

namespace feedermarket {

/// Numbers from 0, in groups that can be joined (union-find).
class Groups {
 public:
  explicit Groups(std::size_t size) : leader_(size) { std::iota(leader_.begin(), leader_.end(), 0); }

  int of(int member) {
    while (leader_[member] != member) member = leader_[member] = leader_[leader_[member]];
    return member;
  }
  /// False if they were one group already.
  bool join(int a, int b) {
    const int first = of(a);
    const int second = of(b);
    leader_[second] = first;
    return first != second;
  }

 private:
  std::vector<int> leader_;
};

}  // namespace feedermarket
