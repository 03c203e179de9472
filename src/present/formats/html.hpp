#pragma once

#include <string>
#include <string_view>

#include "present/formats/page.hpp"
#include "present/formats/text_table.hpp"

// The pieces of a page as markup. All text is escaped.
namespace feedermarket::html {

std::string escaped(std::string_view text);
/// `style` is a class.
std::string element(const std::string& tag, std::string_view text, const std::string& style = "");
std::string table(const TextTable& table);
/// Plain elements, so they need no script and fit any width of screen or paper.
std::string bars(const Bars& bars);

}  // namespace feedermarket::html
