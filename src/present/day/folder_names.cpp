#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <map>
#include <set>

#include "feedermarket/errors.hpp"
#include "present/day/statements.hpp"

namespace feedermarket {
namespace {

// At four bytes each, these and a tag fit the 255 bytes that file systems allow.
constexpr int kMostCharacters = 60;

// In any script. Marks count, since many scripts cannot be written without them; what cannot be seen does not.
bool is_letter_or_digit(UChar32 character) {
  const bool written = (U_GET_GC_MASK(character) & (U_GC_L_MASK | U_GC_M_MASK | U_GC_ND_MASK)) != 0;
  return written && !u_hasBinaryProperty(character, UCHAR_DEFAULT_IGNORABLE_CODE_POINT);
}

// Equal for names that a file system may take for one: those that differ in case, or in how an accent is encoded.
std::string folded(const std::string& name) {
  UErrorCode status = U_ZERO_ERROR;
  std::string key;
  icu::StringByteSink<std::string> sink(&key);
  const icu::Normalizer2* folding = icu::Normalizer2::getNFKCCasefoldInstance(status);
  if (U_SUCCESS(status)) folding->normalizeUTF8(0, name, sink, nullptr, status);
  if (U_FAILURE(status)) throw Error(std::string("the parties' names cannot be compared: ") + u_errorName(status));
  return key;
}

// Names that Windows keeps for devices, whatever follows a dot.
bool is_reserved(const std::string& name) {
  const std::string stem = folded(name.substr(0, name.find('.')));
  const bool numbered = stem.size() == 4 && (stem.starts_with("com") || stem.starts_with("lpt"));
  return numbered || stem == "con" || stem == "prn" || stem == "aux" || stem == "nul";
}

std::string safe_letters(const std::string& name) {
  const icu::UnicodeString typed = icu::UnicodeString::fromUTF8(name);
  const int length = std::min(typed.countChar32(), kMostCharacters);
  icu::UnicodeString safe;
  for (int k = 0; k < length; ++k) {
    const UChar32 character = typed.char32At(typed.moveIndex32(0, k));
    const bool inside = k > 0 && k + 1 < length;
    const bool punctuation = character == '-' || character == ' ' || (character == '.' && !is_reserved(name));
    const bool kept = is_letter_or_digit(character) || (inside && punctuation);
    safe.append(kept ? character : UChar32{'_'});
  }
  std::string bytes;
  return safe.toUTF8String(bytes);
}

// FNV-1a, which unlike std::hash is the same everywhere.
std::string tag(const std::string& name) {
  std::uint32_t hash = 2166136261U;
  for (const char c : name) hash = (hash ^ static_cast<unsigned char>(c)) * 16777619U;
  std::array<char, 8> digits{};
  return "~" + std::string(digits.data(), std::to_chars(digits.begin(), digits.end(), hash, 16).ptr);
}

}  // namespace

std::vector<std::string> folder_names(const std::vector<std::string>& names, FolderLetters letters) {
  const auto usable = [&](std::string name) {
    const auto beyond_ascii = [](char byte) { return static_cast<unsigned char>(byte) > 0x7F; };
    if (letters == FolderLetters::ascii) std::ranges::replace_if(name, beyond_ascii, '_');
    return name;
  };
  std::map<std::string, int> uses;
  for (const std::string& name : names) ++uses[folded(usable(name))];
  std::set<std::string> taken;
  std::vector<std::string> folders;
  folders.reserve(names.size());
  for (const std::string& name : names) {
    std::string folder = safe_letters(usable(name));
    const bool plain = folder == name && !name.empty() && !is_reserved(name);
    if (!plain || uses[folded(name)] > 1) folder += tag(name);
    while (!taken.insert(folded(folder)).second) folder += '~';
    folders.push_back(folder);
  }
  return folders;
}

}  // namespace feedermarket
