#include "read/network/opendss/value.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <optional>

#include "read/angles.hpp"
#include "read/text.hpp"

namespace feedermarket::readers::dss {
namespace {

constexpr std::string_view kBetweenItems = " \t,|()[]{}\"'";
// Far beyond any real value, and small enough that no product of a few overflows.
constexpr double kLargest = 1e30;

const std::map<std::string_view, double (*)(double)> kOfOne{{"sqr", [](double x) { return x * x; }},
                                                            {"sqrt", [](double x) { return std::sqrt(x); }},
                                                            {"inv", [](double x) { return 1 / x; }},
                                                            {"ln", [](double x) { return std::log(x); }},
                                                            {"log10", [](double x) { return std::log10(x); }},
                                                            {"exp", [](double x) { return std::exp(x); }},
                                                            {"sin", [](double x) { return std::sin(x * kDegree); }},
                                                            {"cos", [](double x) { return std::cos(x * kDegree); }},
                                                            {"tan", [](double x) { return std::tan(x * kDegree); }},
                                                            {"asin", [](double x) { return std::asin(x) / kDegree; }},
                                                            {"acos", [](double x) { return std::acos(x) / kDegree; }},
                                                            {"atan", [](double x) { return std::atan(x) / kDegree; }}};
const std::map<std::string_view, double (*)(double, double)> kOfTwo{
    {"+", [](double x, double y) { return x + y; }},
    {"-", [](double x, double y) { return x - y; }},
    {"*", [](double x, double y) { return x * y; }},
    {"/", [](double x, double y) { return x / y; }},
    {"^", [](double x, double y) { return std::pow(x, y); }},
    {"atan2", [](double x, double y) { return std::atan2(x, y) / kDegree; }}};

std::optional<double> plain_number(std::string_view text) {
  return parse_plain_number(text.starts_with('+') ? text.substr(1) : text);
}

/// Returns false if the word is no step that the stack allows.
bool take_step(const std::string& word, std::vector<double>& stack) {
  if (const std::optional<double> number = word == "pi" ? std::numbers::pi : plain_number(word)) {
    stack.push_back(*number);
  } else if (kOfOne.contains(word) && !stack.empty()) {
    stack.back() = kOfOne.at(word)(stack.back());
  } else if (word == "swap" && stack.size() > 1) {
    std::swap(stack.back(), stack[stack.size() - 2]);
  } else if (kOfTwo.contains(word) && stack.size() > 1) {
    const double second = stack.back();
    stack.pop_back();
    stack.back() = kOfTwo.at(word)(stack.back(), second);
  } else {
    return false;
  }
  return true;
}

}  // namespace

std::string Value::word() const { return lowered(trimmed(text_)); }

double Value::number() const {
  std::vector<double> stack;
  for (const Value& item : items()) {
    if (!take_step(item.word(), stack)) refuse("give a number");
  }
  if (stack.size() != 1 || !(std::abs(stack[0]) <= kLargest)) refuse("give one finite number");
  return stack[0];
}

double Value::positive() const {
  const double value = number();
  if (value <= 0) refuse("give a number above 0");
  return value;
}

int Value::whole(int least, int most) const {
  const double value = number();
  if (value != std::round(value) || value < least || value > most)
    refuse(fmt("give a whole number from {} to {}", least, most));
  return static_cast<int>(value);
}

bool Value::flag() const { return is_one_of(choice("yes true no false"), "yes true"); }

std::string_view Value::choice(std::string_view choices) const {
  const std::string_view found = full_name(word(), choices);
  if (found.empty()) refuse("give one of " + joined(split(choices, ' ')));
  return found;
}

bool Value::is_delta() const { return is_one_of(choice("wye y ln delta ll"), "delta ll"); }

double Value::unit_metres() const {
  static const std::map<std::string_view, double> metres{
      {"none", 0},    {"m", 1},         {"meters", 1},      {"miles", 1609.344}, {"kft", 304.8}, {"km", 1000},
      {"ft", 0.3048}, {"feet", 0.3048}, {"inches", 0.0254}, {"cm", 0.01},        {"mm", 0.001}};
  return metres.at(choice("none m meters miles kft km ft feet inches cm mm"));
}

std::vector<Value> Value::items() const {
  if (text_.find('=') != std::string_view::npos)
    refuse("give the values themselves, since this one cannot be read from a file");
  std::vector<Value> found;
  for (std::size_t start = text_.find_first_not_of(kBetweenItems); start != std::string_view::npos;) {
    const std::size_t end = text_.find_first_of(kBetweenItems, start);
    found.emplace_back(owner_, name_, text_.substr(start, end - start));
    start = text_.find_first_not_of(kBetweenItems, end);
  }
  return found;
}

std::vector<double> Value::numbers() const {
  std::vector<double> found;
  for (const Value& item : items()) found.push_back(item.number());
  return found;
}

Complex Value::complex() const {
  const std::vector<double> parts = numbers();
  if (parts.size() != 2) refuse("give [R, X]");
  return {parts[0], parts[1]};
}

Matrix Value::matrix(int size) const {
  const std::string remedy =
      fmt("give the lower triangle of a matrix of {} rows, parted by |, or first set the number of phases", size);
  const Words rows = split(text_, '|');
  const std::vector<double> all = numbers();
  const bool is_full = std::ssize(all) == std::ptrdiff_t{size} * size;
  if (!is_full && std::ssize(all) != std::ptrdiff_t{size} * (size + 1) / 2) refuse(remedy);
  Matrix found(size);
  auto entry = all.begin();
  for (int i = 0; i < size; ++i) {
    const int length = is_full ? size : i + 1;
    if (std::ssize(rows) >= size && std::ssize(Value(owner_, name_, rows[i]).items()) != length) refuse(remedy);
    for (int j = 0; j <= i; ++j) {
      found(i, j) = entry[j];
      found(j, i) = entry[j];
    }
    entry += length;
  }
  return found;
}

void Value::refuse(std::string_view remedy) const {
  feedermarket::refuse(owner_, fmt("{} is {}; {}", name_, in_quotes(text_), remedy));
}

void Value::refuse_as_unsupported() const { refuse("that cannot be modelled, so leave it out"); }

std::string_view full_name(std::string_view word, std::string_view names) {
  std::string_view begun;
  for (const std::string_view name : word.empty() ? Words() : split(names, ' ')) {
    if (name == word) return name;
    if (begun.empty() && name.starts_with(word)) begun = name;
  }
  return begun;
}

}  // namespace feedermarket::readers::dss
