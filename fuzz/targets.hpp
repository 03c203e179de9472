#pragma once

#include <map>
#include <string>
#include <string_view>

namespace feedermarket::fuzz {

/// Each feeds its bytes to a parser. It may throw InputError; anything else is a fault.
using Target = void (*)(std::string_view bytes);
const std::map<std::string, Target>& targets();

/// A zip archive of these files.
std::string zipped(const std::map<std::string, std::string>& files);
/// A workbook from the XML of its worksheet, shared strings and styles, with "====" lines between them.
std::string workbook_of(std::string_view parts);

}  // namespace feedermarket::fuzz
