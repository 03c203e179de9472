#include "model/limit_names.hpp"

#include <algorithm>
#include <array>

#include "feedermarket/names.hpp"

namespace feedermarket {
namespace {

struct LimitWords {
  std::string_view key;
  std::string_view words;
  std::string_view unit;
};

constexpr auto kLimitWords = std::to_array<LimitWords>({{"v_min_pu", "lower voltage", "pu"},
                                                        {"v_max_pu", "upper voltage", "pu"},
                                                        {"p_max_mw", "active power", "MW"},
                                                        {"q_max_mvar", "reactive power", "MVAr"},
                                                        {"s_max_mva", "apparent power", "MVA"},
                                                        {"i_max_ka", "current", "kA"},
                                                        {"import_max_mw", "import", "MW"},
                                                        {"export_max_mw", "export", "MW"},
                                                        {"q_min_mvar", "lower reactive power", "MVAr"}});

LimitWords words_of_limit(std::string_view name) {
  const std::string_view key = name.substr(name.rfind(' ') + 1);
  const auto* found = std::ranges::find(kLimitWords, key, &LimitWords::key);
  return found == kLimitWords.end() ? LimitWords{key, key, ""} : *found;
}

}  // namespace

std::string limit_name(const Result& result, const BindingLimit& limit) {
  const std::string kind(name_of(limit.kind));
  if (limit.line >= 0) return "line " + result.lines[limit.line].from + "-" + result.lines[limit.line].to + " " + kind;
  if (limit.kind == LimitKind::v_min_pu || limit.kind == LimitKind::v_max_pu) return "bus " + limit.bus + " " + kind;
  return "substation " + (kind.starts_with("substation_") ? kind.substr(kind.find('_') + 1) : kind);
}

std::string limit_in_words(std::string_view name) {
  const std::string place(name.substr(0, name.rfind(' ')));
  const std::string kind(words_of_limit(name).words);
  return place == "substation" ? "the substation's " + kind + " limit" : "the " + kind + " limit of " + place;
}

std::string unit_of_limit(std::string_view name) { return std::string(words_of_limit(name).unit); }

}  // namespace feedermarket
