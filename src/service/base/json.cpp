#include "service/base/json.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "service/base/refusal.hpp"
#include "service/limits.hpp"

namespace feedermarket::service {
namespace {

constexpr std::size_t kMostUnknownKeysTold = 20;

std::string kind_of(const Json& value) {
  if (value.is_string()) return "text";
  if (value.is_array()) return "a list";
  return value.is_object() ? "an object" : text_of(value);
}

}  // namespace

Json parse_object(const std::string& text) {
  std::vector<std::set<std::string>> keys_seen;  // Of each object that is still open.
  const auto inspect = [&](int depth, Json::parse_event_t event, Json& value) {
    if (depth > kMostNesting)
      throw Refusal(Refused::too_large, "the JSON is nested more than " + std::to_string(kMostNesting) + " deep");
    if (event == Json::parse_event_t::object_start) keys_seen.emplace_back();
    if (event == Json::parse_event_t::object_end) keys_seen.pop_back();
    if (event != Json::parse_event_t::key) return true;
    const std::string key = value;
    if (!keys_seen.back().insert(key).second) refuse_value(key, key + " is given twice; keep one");
    return true;
  };
  Json value;
  try {
    value = Json::parse(text, inspect);
  } catch (const Json::parse_error& error) {
    throw Refusal(Refused::malformed, "the body is not JSON: it goes wrong at byte " + std::to_string(error.byte));
  } catch (const Json::out_of_range&) {
    throw Refusal(Refused::bad_value, "the body has a number that is too large to hold; give a smaller one");
  }
  if (!value.is_object()) throw Refusal(Refused::bad_value, "the body is " + kind_of(value) + "; give a JSON object");
  return value;
}

std::string text_of(const Json& value) { return value.dump(-1, ' ', false, Json::error_handler_t::replace); }

void check_keys(const Json& object, const std::vector<std::string>& known, Faults& faults) {
  std::string remedy = " cannot be set here; the keys are";
  for (const std::string& key : known) remedy += (&key == known.data() ? " " : ", ") + key;
  std::size_t told = 0;
  for (const auto& [key, value] : object.items()) {
    if (std::ranges::count(known, key) > 0) continue;
    faults.push_back({.key = key, .message = key + remedy});
    if (++told == kMostUnknownKeysTold) return;
  }
}

std::optional<double> read_number(const Json& value, const std::string& key, Faults& faults) {
  // Adding zero turns -0 into 0, which not every JSON library keeps apart. A receipt must survive them all.
  if (value.is_number()) return value.get<double>() + 0.0;
  faults.push_back({.key = key, .message = key + " is " + kind_of(value) + "; give a number"});
  return std::nullopt;
}

std::optional<Series> read_series(const Json& value, const std::string& key, std::size_t periods, Faults& faults) {
  if (!value.is_array()) {
    const std::optional<double> number = read_number(value, key, faults);
    return number ? std::optional(Series{*number}) : std::nullopt;
  }
  if (value.size() != periods) {
    faults.push_back({.key = key,
                      .message = key + " has " + std::to_string(value.size()) + " values, but the day has " +
                                 std::to_string(periods) + " periods; give a number, or a value for each period"});
    return std::nullopt;
  }
  Series values;
  for (int t = 0; t < std::ssize(value); ++t) {
    if (const std::optional<double> number = read_number(value[t], key, faults)) {
      values.push_back(*number);
    } else {
      faults.back().period = t;
    }
  }
  return values.size() == periods ? std::optional(values) : std::nullopt;
}

void check_size(const Series& values, const std::string& key, double largest, Faults& faults) {
  for (int t = 0; t < std::ssize(values); ++t) {
    if (std::abs(values[t]) <= largest) continue;
    faults.push_back({.key = key,
                      .period = values.size() > 1 ? std::optional(t) : std::nullopt,
                      .message = key + " is " + text_of(values[t]) + "; give at most " +
                                 std::to_string(std::llround(largest)) + " either way"});
  }
}

Series spread(Series values, std::size_t periods) {
  return values.size() == 1 ? Series(periods, values.front()) : std::move(values);
}

}  // namespace feedermarket::service
