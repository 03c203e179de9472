#include "model/one_period.hpp"

#include "feedermarket/detail/fields.hpp"

namespace feedermarket {
namespace {

template <typename T>
void keep_period(T& value, int t) {
  if constexpr (std::is_same_v<T, Series>) {
    if (value.size() > 1) value = Series{value[t]};
  } else if constexpr (HasFields<T>) {
    visit_fields(value, [t](const char* /*name*/, auto& member) { keep_period(member, t); });
  } else if constexpr (requires {
                         value.begin();
                         requires HasFields<typename T::value_type>;
                       }) {
    for (auto& row : value) keep_period(row, t);
  }
}

}  // namespace

Case one_period(Case day, int t) {
  keep_period(day, t);
  day.periods = {std::string(day.periods[t])};
  day.forbid_identical_intervals = false;
  return day;
}

}  // namespace feedermarket
