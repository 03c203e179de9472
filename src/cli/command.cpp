#include "cli/command.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <set>

#include "feedermarket/errors.hpp"
#include "feedermarket/write.hpp"

namespace feedermarket::cli {
namespace {

std::vector<Command>& registry() {
  static std::vector<Command> all;
  return all;
}

template <typename Number>
Number parse(const std::string& name, const std::string& text, const char* wanted) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || std::isnan(static_cast<double>(value))) {
    throw InputError(name + ": \"" + text + "\" is not " + wanted);
  }
  return value;
}

}  // namespace

std::string Arguments::text(const std::string& name, const std::string& otherwise) const {
  return has(name) ? values_.at(name).back() : otherwise;
}

std::vector<std::string> Arguments::texts(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>{};
}

double Arguments::number(const std::string& name, double otherwise) const {
  return has(name) ? parse<double>(name, text(name), "a number, such as 0.5 or 1e-4") : otherwise;
}

int Arguments::integer(const std::string& name, int otherwise) const {
  return has(name) ? parse<int>(name, text(name), "a whole number") : otherwise;
}

Registration::Registration(Command command) { registry().push_back(std::move(command)); }

const std::vector<Command>& commands() { return registry(); }

// A failure sets the stream's error flag, which stays for stdout_is_complete().
void print(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
  std::fflush(stdout);
}

bool stdout_is_complete() { return std::fflush(stdout) == 0 && std::ferror(stdout) == 0; }

void tell(std::string_view kind, std::string_view lines) {
  while (!lines.empty()) {
    const std::size_t end = std::min(lines.find('\n'), lines.size());
    std::fputs((std::string(kind) + ": " + printable(lines.substr(0, end)) + '\n').c_str(), stderr);
    lines.remove_prefix(std::min(end + 1, lines.size()));
  }
}

void warn(const std::vector<std::string>& warnings) {
  static std::set<std::string> told;
  for (const std::string& warning : warnings) {
    if (told.insert(warning).second) tell("warning", warning);
  }
}

}  // namespace feedermarket::cli
