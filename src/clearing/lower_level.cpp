#include "clearing/lower_level.hpp"

#include "clearing/balanced/balanced_level.hpp"
#include "clearing/unbalanced/unbalanced_level.hpp"

namespace feedermarket {

std::unique_ptr<LowerLevel> make_lower_level(const Day& day, const Workers& workers) {
  if (day.is_unbalanced()) return std::make_unique<UnbalancedLevel>(day, workers);
  return std::make_unique<BalancedLevel>(day, workers);
}

}  // namespace feedermarket
