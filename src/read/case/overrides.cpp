#include <algorithm>

#include "read/case/keys.hpp"
#include "read/case/value.hpp"
#include "read/limits.hpp"

namespace feedermarket::readers {
namespace {

using Kind = Value::Kind;

const Words kNamedKinds = Words{"retailer"} + flexible_kind_names();
const Words kListsOfTables = kNamedKinds + Words{"line"} + unpaid_kind_names();

bool is_named_kind(std::string_view key) { return std::ranges::count(kNamedKinds, key) > 0; }

// What picks one table out of a list of them, such as [[retailer]] or [[network.line]].
std::string label_of(const Value& list, const Value& item) {
  if (list.key == "line") return item["from"].text + "-" + item["to"].text;
  return item[is_named_kind(list.key) ? "name" : item["bus"].given() ? "bus" : "bus_name"].text;
}

class Override {
 public:
  explicit Override(const std::string& text) : place_("--set " + text) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos || equals == 0) refuse(place_, "write it as KEY=VALUE, such as load.scale=1.1");
    multiplies_ = text[equals - 1] == '*';
    key_ = trimmed(std::string_view(text).substr(0, equals - (multiplies_ ? 1 : 0)));
    check_limit(place_, std::ranges::count(key_, '.'), kMostNesting, "levels of nesting");
    value_ = parse_toml_value(trimmed(std::string_view(text).substr(equals + 1)), place_);
    if (multiplies_ && !parse_plain_number(value_.text))
      refuse(place_, "the factor after *= is not a number; give one");
    if (multiplies_) value_.number = *parse_plain_number(value_.text);
  }

  [[nodiscard]] bool is_for_named_parties() const {
    const std::size_t dot = key_.find('.');
    return dot != std::string::npos && is_named_kind(std::string_view(key_).substr(0, dot));
  }
  void apply(Value& document) const { descend(document, key_); }

 private:
  void descend(Value& table, std::string_view path) const {
    const std::size_t dot = path.find('.');
    Value& entry = table.entry(path.substr(0, dot));
    if (!entry.given()) entry.place = place_;
    if (dot == std::string_view::npos) return set(entry);
    path.remove_prefix(dot + 1);
    if (std::ranges::count(kListsOfTables, entry.key) > 0) return pick(entry, path);
    if (entry.kind == Kind::text) {  // A column's name is short for { column = name }.
      entry.items = {Value{.kind = Kind::text, .text = entry.text, .key = "column", .place = entry.place}};
    } else if (entry.given() && entry.kind != Kind::table) {
      refuse(place_, fmt("{0} is {1}, which has no keys; set {0} whole, or scale it with {0}*=FACTOR", entry.key,
                         entry.shown()));
    }
    entry.kind = Kind::table;
    descend(entry, path);
  }

  void set(Value& entry) const {
    if (multiplies_) {
      entry.factor *= value_.number;
      return;
    }
    std::string key = std::move(entry.key);
    entry = value_;
    entry.key = std::move(key);
    entry.overridden = true;
  }

  // A label may hold dots itself, so the longest that fits wins.
  void pick(Value& list, std::string_view path) const {
    if (!list.given()) list.kind = Kind::list;
    if (list.kind != Kind::list) return;  // Refused when the case is read.
    std::vector<std::string> labels;
    std::string chosen = path.starts_with("*.") ? "*" : "";
    for (const Value& item : list.items) {
      const std::string& label = labels.emplace_back(label_of(list, item));
      if (path.starts_with(label + ".") && label.size() > chosen.size()) chosen = label;
    }
    if (chosen.empty()) return add(list, path, labels);
    if (list.items.empty()) refuse(place_, fmt("the case has no {}; add one to the case file", list.key));
    path.remove_prefix(chosen.size() + 1);
    for (std::size_t k = 0; k < labels.size(); ++k) {
      Value& item = list.items[k];
      if (item.kind != Kind::table || (chosen != "*" && labels[k] != chosen)) continue;
      if (path == "bus" || path == "bus_name")
        std::erase_if(item.items, [](const Value& v) { return v.key.starts_with("bus"); });
      descend(item, path);
    }
  }

  // A line or an unpaid party that the case does not list yet.
  void add(Value& list, std::string_view path, const std::vector<std::string>& labels) const {
    const std::size_t dot = path.find('.');
    const std::string_view label = path.substr(0, dot);
    const Words ends = split(label, '-');
    if (dot == std::string_view::npos || (list.key == "line" && ends.size() != 2)) {
      refuse(place_, "say which and what, as in retailer.NAME.KEY, capacitor.BUS.KEY or network.line.FROM-TO.KEY");
    }
    if (is_named_kind(list.key)) {
      refuse(place_,
             fmt("there is no {} {}; {}", list.key, label,
                 labels.empty() ? "add it to the case file" : suggestion(label, {labels.begin(), labels.end()})));
    }
    Value& item = list.items.emplace_back(Value{.kind = Kind::table, .place = place_});
    const auto name = [&](const char* key, std::string_view text) {
      item.items.push_back({.kind = Kind::text, .text = std::string(text), .key = key, .place = place_});
    };
    if (list.key == "line") {
      name("from", ends[0]);
      name("to", ends[1]);
    } else {
      name("bus", label);
    }
    descend(item, path.substr(dot + 1));
  }

  std::string place_;
  std::string key_;
  Value value_;
  bool multiplies_ = false;
};

}  // namespace

void apply_overrides(Value& document, const std::vector<std::string>& overrides, bool for_named_parties) {
  for (const std::string& text : overrides) {
    if (const Override change(text); change.is_for_named_parties() == for_named_parties) change.apply(document);
  }
}

}  // namespace feedermarket::readers
