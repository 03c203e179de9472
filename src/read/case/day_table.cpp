#include "read/case/day_table.hpp"

#include <algorithm>
#include <map>

#include "feedermarket/errors.hpp"
#include "read/case/series_reader.hpp"
#include "read/series/time_columns.hpp"
#include "read/table/units.hpp"

namespace feedermarket::readers {
namespace {

constexpr const char* kFileName = "table";
constexpr const char* kPrice = "price";

class DayTableReader {
 public:
  DayTableReader(const std::string& bytes, const Periods& periods)
      : files_(FileContents{{kFileName, bytes}}), periods_(periods) {}

  SheetPointer sheet() { return read_sheet(files_, kFileName); }

  /// Reads what `key = {file, column, node}` would in a case file.
  const TimedColumn& read(const std::string& name, const std::string& key, const std::string& column,
                          const std::string& node) {
    Value source{.kind = Value::Kind::table, .items = {text_value("file", kFileName)}, .key = key};
    if (!column.empty()) source.items.push_back(text_value("column", column));
    if (!node.empty()) source.items.push_back(text_value("node", node));
    const Value holder{.kind = Value::Kind::table, .items = {source}};
    series_.read(Section(holder, "the table", {key}, faults_), key, std::nullopt);
    faults_.throw_if_any();
    TimedColumn& values = *series_.timed_columns().back();
    remarks.warnings.insert(remarks.warnings.end(), values.notes().begin(), values.notes().end());
    values.settle(periods_.clock);
    columns_[name] = values.values_in(periods_, remarks.warnings);
    return values;
  }

  DayTable finish() && {
    std::ranges::sort(remarks.warnings);
    remarks.warnings.erase(std::ranges::unique(remarks.warnings).begin(), remarks.warnings.end());
    return {std::move(columns_), std::move(remarks.warnings)};
  }

  Remarks remarks;

 private:
  Files files_;
  const Periods& periods_;
  Faults faults_;
  Value timing_{.kind = Value::Kind::table,
                .items = {{.kind = Value::Kind::number,
                           .number = static_cast<double>(periods_.step) / kMinute,
                           .key = "step_minutes"}}};
  SeriesReader series_{files_, Section(timing_, "the table", {"step_minutes"}, faults_), remarks, faults_};
  std::map<std::string, Series> columns_;
};

bool has_price_column(DayTableReader& reader) {
  try {
    return Table(reader.sheet(), {kPrice}).find(kPrice) != kNoColumn;
  } catch (const InputError&) {
    return false;
  }
}

void check_currency(const std::string& stated, const std::string& currency) {
  const std::string code = unit_in(currency).currency;
  if (stated.empty() || code.empty() || may_be_same_currency(stated, code)) return;
  refuse(kFileName, fmt("its prices are in {}, but the market settles in {}; convert them first", stated, currency));
}

DayTable read_price_from(const std::string& bytes, const Periods& periods, const std::string& column,
                         const std::string& node, const std::string& currency) {
  DayTableReader reader(bytes, periods);
  check_currency(reader.read(kPrice, kPrice, column, node).currency, currency);
  for (const StatedCurrency& stated : reader.remarks.currencies) check_currency(stated.code, currency);
  return std::move(reader).finish();
}

}  // namespace

DayTable read_day_price(const std::string& bytes, const Periods& periods, const std::string& column,
                        const std::string& node, const std::string& currency) {
  try {
    return read_price_from(bytes, periods, column, node, currency);
  } catch (const InputError& error) {
    // An export goes first, since its layout says more than a column's name does.
    const bool is_no_export = std::string_view(error.what()).find("no known operator's export") != std::string::npos;
    DayTableReader reader(bytes, periods);
    if (!is_no_export || !has_price_column(reader)) throw;
    return read_price_from(bytes, periods, kPrice, node, currency);
  }
}

DayTable read_day_columns(const std::string& bytes, const Periods& periods, const std::vector<std::string>& names,
                          const std::string& unit_key) {
  DayTableReader reader(bytes, periods);
  const Words known(names.begin(), names.end());
  Words expected = usual_time_headers();
  expected.insert(expected.end(), known.begin(), known.end());
  const Table table(reader.sheet(), expected);
  std::map<int, std::string> name_of_column;
  for (const std::string& name : names) {
    const int column = table.find(name);
    if (column == kNoColumn) continue;
    if (!name_of_column.emplace(column, name).second) {
      refuse(kFileName, fmt("column {} may mean {} or {}; give those two one at a time",
                            in_quotes(table.header()[column]), name_of_column[column], name));
    }
  }
  if (name_of_column.empty()) table.refuse_header("no column is known; head one with any of " + short_list(names));
  table.check_columns(known, reader.remarks, find_time_columns(table, table.rows_of_any_width(), false).all);
  for (const auto& [column, name] : name_of_column) reader.read(name, unit_key.empty() ? name : unit_key, name, "");
  return std::move(reader).finish();
}

}  // namespace feedermarket::readers
