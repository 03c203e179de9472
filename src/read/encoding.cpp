#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>

#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

constexpr std::string_view kByteOrderMark = "\uFEFF";
constexpr std::string_view kUnknownLetter = "\uFFFD";

// libiconv, from one encoding to UTF-8.
class Converter {
 public:
  explicit Converter(const char* encoding) : handle_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1) refuse("", fmt("libiconv cannot read {} text", encoding));
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() { iconv_close(handle_); }

  // Converts up to the first byte that the encoding does not allow, and returns the bytes from there on.
  std::string_view append(std::string_view bytes, std::string& text) {
    char* next = const_cast<char*>(bytes.data());  // iconv only reads them.
    std::size_t left = bytes.size();
    for (bool block_was_full = true; left > 0 && block_was_full;) {
      char* end = block_.data();
      std::size_t room = block_.size();
      const bool stopped = iconv(handle_, &next, &left, &end, &room) == static_cast<std::size_t>(-1);
      block_was_full = stopped && errno == E2BIG;
      text.append(block_.data(), end);
    }
    return {next, left};
  }

 private:
  iconv_t handle_;
  std::array<char, 4096> block_{};
};

void unify_line_ends(std::string& text) {
  std::size_t size = 0;
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (text[k] == '\r' && k + 1 < text.size() && text[k + 1] == '\n') continue;
    text[size++] = text[k] == '\r' ? '\n' : text[k];
  }
  text.resize(size);
}

}  // namespace

std::string decode_text(std::string_view bytes, std::string_view place) {
  const bool little = bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0);
  const bool big = bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0);
  const std::size_t unit_bytes = little || big ? 2 : 1;
  Converter unicode(little ? "UTF-16LE" : big ? "UTF-16BE" : "UTF-8");
  Converter windows("CP1252");
  std::string text;
  text.reserve(bytes.size() / unit_bytes);
  while ((bytes = unicode.append(bytes, text)).size() >= unit_bytes) {
    const bool is_windows_letter = unit_bytes == 1 && windows.append(bytes.substr(0, 1), text).empty();
    if (!is_windows_letter) text += kUnknownLetter;
    bytes.remove_prefix(unit_bytes);
  }
  if (text.find('\0') != std::string::npos) refuse(place, "this is not a text file; save it as text in UTF-8");
  if (text.starts_with(kByteOrderMark)) text.erase(0, kByteOrderMark.size());
  unify_line_ends(text);
  return text;
}

}  // namespace feedermarket::readers
