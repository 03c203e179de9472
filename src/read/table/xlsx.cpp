#include <zip.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <memory>

#include "base/faults.hpp"
#include "read/limits.hpp"
#include "read/table/sheet.hpp"
#include "read/text.hpp"
#include "read/time/clock.hpp"
#include "read/xml.hpp"

namespace feedermarket::readers {
namespace {

using xml::attribute;
using xml::child;
using xml::for_each_child;
using xml::Node;

constexpr std::string_view kDamagedWorkbook = "this is not an .xlsx workbook, or it is damaged; save it again";
constexpr Date kEpoch1900 = -25569;
constexpr Date kEpoch1904 = -24107;
constexpr double kLastSerial = 180'000;

std::string rich_text(Node node) {
  std::string text = child(node, "t").child_value();
  for_each_child(node, "r", [&](Node run) { text += child(run, "t").child_value(); });
  return text;
}

// Whether a number format shows days or hours, outside its quotes and brackets.
bool shows_time(std::string_view code) {
  char closing = 0;
  for (std::size_t k = 0; k < code.size(); ++k) {
    const char c = code[k];
    if (closing != 0) {
      closing = c == closing ? '\0' : closing;
    } else if (c == '"' || c == '[') {
      closing = c == '[' ? ']' : c;
    } else if (c == '\\' || c == '_' || c == '*') {
      ++k;
    } else if (std::string_view("ymdhYMDH").find(c) != std::string_view::npos) {
      return true;
    }
  }
  return false;
}

// "C7" is column 2.
std::size_t column_of(std::string_view reference) {
  std::size_t column = 0;
  for (const char c : reference.substr(0, 4)) {
    if (c < 'A' || c > 'Z') break;
    column = column * 26 + (c - 'A' + 1);
  }
  return std::max<std::size_t>(column, 1) - 1;
}

class Workbook {
 public:
  Workbook(std::string_view bytes, const std::string& name) : name_(name) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    archive_.reset(source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!archive_) {
      zip_source_free(source);
      refuse(name_, kDamagedWorkbook);
    }
  }

  Sheet read(std::string_view wanted) {
    const auto book = part("xl/workbook.xml", true);
    epoch_ = child(book.document_element(), "workbookPr").attribute("date1904").as_bool() ? kEpoch1904 : kEpoch1900;
    read_strings_and_styles();
    const auto links = part("xl/_rels/workbook.xml.rels", true);
    std::vector<Node> entries;
    std::vector<std::string> names;
    for_each_child(child(book.document_element(), "sheets"), "sheet", [&](Node entry) {
      entries.push_back(entry);
      names.emplace_back(attribute(entry, "name"));
    });
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const bool hidden = lowered(attribute(entries[k], "state")).ends_with("hidden");
      if (wanted.empty() ? hidden : lowered(names[k]) != lowered(wanted)) continue;
      const Node link = links.document_element().find_child(
          [&](Node n) { return attribute(n, "Id") == attribute(entries[k], "id"); });
      const std::string target(attribute(link, "Target"));
      Sheet sheet = read_cells(part(target.starts_with('/') ? target.substr(1) : "xl/" + target, true));
      if (sheet.rows() == 0 && wanted.empty()) continue;
      if (wanted.empty()) sheet.later_worksheets.assign(names.begin() + static_cast<int>(k) + 1, names.end());
      return sheet;
    }
    if (wanted.empty()) refuse(name_, "the workbook is empty; fill in a header and rows");
    refuse(name_, fmt("there is no worksheet {}; use one of {}", in_quotes(wanted), short_list(names)));
  }

 private:
  void check_unpacked(std::size_t more) const {
    check_limit(name_, (unpacked_ + std::min(more, 2 * kMostUnpackedBytes)) / kMegabyte, kMostUnpackedBytes / kMegabyte,
                "MB when unpacked");
  }

  pugi::xml_document part(const std::string& path, bool required) {
    zip_stat_t announced{};
    if (zip_stat(archive_.get(), path.c_str(), ZIP_FL_NOCASE, &announced) != 0) {
      if (required) refuse(name_, kDamagedWorkbook);
      return {};
    }
    check_unpacked(announced.size);
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(zip_fopen_index(archive_.get(), announced.index, 0),
                                                                  &zip_fclose);
    std::string bytes;
    std::array<char, 65536> block{};
    for (zip_int64_t count = 1; count > 0;) {
      count = file ? zip_fread(file.get(), block.data(), block.size()) : -1;
      if (count < 0) refuse(name_, kDamagedWorkbook);
      check_unpacked(bytes.append(block.data(), count).size());
    }
    unpacked_ += bytes.size();
    bytes = decode_text(bytes, name_);
    return xml::parse(bytes, name_, kDamagedWorkbook);
  }

  void read_strings_and_styles() {
    for_each_child(part("xl/sharedStrings.xml", false).document_element(), "si", [&](Node item) {
      strings_.push_back(rich_text(item));
      check_limit(name_, strings_.size(), kMostRows, "different texts");
    });
    const auto styles = part("xl/styles.xml", false);
    std::map<int, bool> custom;
    for_each_child(child(styles.document_element(), "numFmts"), "numFmt", [&](Node format) {
      custom[format.attribute("numFmtId").as_int()] = shows_time(attribute(format, "formatCode"));
    });
    for_each_child(child(styles.document_element(), "cellXfs"), "xf", [&](Node style) {
      const int id = style.attribute("numFmtId").as_int();
      time_styles_.push_back(custom.contains(id) ? custom[id] : (id >= 14 && id <= 22) || (id >= 45 && id <= 47));
    });
  }

  // A time is a count of days. Filling a column down leaves it a few milliseconds off.
  [[nodiscard]] std::string time_text(double serial) const {
    const Seconds time = std::llround(serial * kDay);
    if (time == kDay) return "24:00";
    if (time < kDay) return time_of_day_text(time);
    return date_text(epoch_ + date_of(time)) + (time % kDay == 0 ? "" : " " + time_of_day_text(time));
  }

  struct Cell {
    std::string text;
    bool is_number = false;
  };

  [[nodiscard]] Cell read_cell(Node cell) const {
    const std::string_view type = attribute(cell, "t");
    const std::string_view value = child(cell, "v").child_value();
    if (type == "inlineStr") return {rich_text(child(cell, "is"))};
    if (value.empty() && type != "str" && !child(cell, "f").empty()) {
      refuse(name_, fmt("cell {} has a formula but no value; open the workbook in a spreadsheet and save it",
                        in_quotes(attribute(cell, "r"))));
    }
    if (type == "s") {
      const std::size_t index = child(cell, "v").text().as_ullong();
      if (index >= strings_.size()) refuse(name_, kDamagedWorkbook);
      return {strings_[index]};
    }
    if (type == "b") return {value == "1" ? "true" : "false"};
    const auto number = type.empty() || type == "n" ? parse_plain_number(value) : std::nullopt;
    const std::size_t style = cell.attribute("s").as_ullong();
    const bool is_time =
        number && *number >= 0 && *number < kLastSerial && style < time_styles_.size() && time_styles_[style];
    return {is_time ? time_text(*number) : std::string(value), number && !is_time};
  }

  void read_row(Node row, Sheet& sheet) const {
    std::size_t filled = 0;
    std::size_t column = 0;
    for_each_child(row, "c", [&](Node node) {
      if (const std::string_view reference = attribute(node, "r"); !reference.empty()) column = column_of(reference);
      if (column++ < filled) refuse(name_, kDamagedWorkbook);
      const Cell cell = node.first_child().empty() ? Cell() : read_cell(node);
      if (trimmed(cell.text).empty()) return;
      while (++filled < column) sheet.add_cell("");
      sheet.add_cell(cell.text, cell.is_number);
    });
  }

  [[nodiscard]] Sheet read_cells(const pugi::xml_document& document) const {
    Sheet sheet(name_, '\0');
    unsigned line = 0;
    for_each_child(child(document.document_element(), "sheetData"), "row", [&](Node row) {
      line = row.attribute("r").as_uint(line + 1);
      check_limit(name_, line, kMostRows, "rows");
      read_row(row, sheet);
      sheet.end_row(static_cast<int>(line));
    });
    return sheet;
  }

  const std::string& name_;
  std::unique_ptr<zip_t, decltype(&zip_discard)> archive_{nullptr, &zip_discard};
  std::size_t unpacked_ = 0;
  std::vector<std::string> strings_;
  std::vector<bool> time_styles_;
  Date epoch_ = kEpoch1900;
};

}  // namespace

Sheet parse_xlsx(std::string_view bytes, const std::string& name, std::string_view worksheet) {
  return Workbook(bytes, name).read(worksheet);
}

}  // namespace feedermarket::readers
