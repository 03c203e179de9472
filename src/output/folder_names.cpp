#include <algorithm>
#include <array>
#include <charconv>
#include <map>
#include <set>

#include "output/statements.hpp"

namespace feedermarket {
namespace {

constexpr std::size_t kLongestName = 60;

bool is_alphanumeric(char c) { return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

std::string lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

// Names that Windows keeps for devices, whatever follows a dot.
bool is_reserved(const std::string& name) {
  const std::string stem = lower_case(name.substr(0, name.find('.')));
  const bool numbered = stem.size() == 4 && (stem.starts_with("com") || stem.starts_with("lpt"));
  return numbered || stem == "con" || stem == "prn" || stem == "aux" || stem == "nul";
}

std::string safe_letters(const std::string& name) {
  std::string safe = name.substr(0, kLongestName);
  for (std::size_t k = 0; k < safe.size(); ++k) {
    const bool inside = k > 0 && k + 1 < safe.size();
    const bool punctuation = safe[k] == '-' || safe[k] == ' ' || (safe[k] == '.' && !is_reserved(name));
    if (!is_alphanumeric(safe[k]) && !(inside && punctuation)) safe[k] = '_';
  }
  return safe;
}

// FNV-1a, which unlike std::hash is the same everywhere.
std::string tag(const std::string& name) {
  std::uint32_t hash = 2166136261U;
  for (const char c : name) hash = (hash ^ static_cast<unsigned char>(c)) * 16777619U;
  std::array<char, 8> digits{};
  return "~" + std::string(digits.data(), std::to_chars(digits.begin(), digits.end(), hash, 16).ptr);
}

}  // namespace

std::vector<std::string> folder_names(const std::vector<std::string>& names) {
  std::map<std::string, int> uses;
  for (const std::string& name : names) ++uses[lower_case(name)];
  std::set<std::string> taken;
  std::vector<std::string> folders;
  folders.reserve(names.size());
  for (const std::string& name : names) {
    std::string folder = safe_letters(name);
    if (folder != name || name.empty() || is_reserved(name) || uses[lower_case(name)] > 1) folder += tag(name);
    while (!taken.insert(lower_case(folder)).second) folder += '~';
    folders.push_back(folder);
  }
  return folders;
}

}  // namespace feedermarket
