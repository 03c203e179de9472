#pragma once

#include <functional>
#include <string>

#include "feedermarket/result.hpp"
#include "output/csv_writer.hpp"

namespace feedermarket {

/// Is given each table's file name and a function that writes it.
using TableVisitor = std::function<void(const std::string& name, const std::function<void(CsvWriter&)>& write)>;

/// The data of result.json as tidy tables.
void for_each_table(const Result& result, const TableVisitor& visit);
/// The data of flow.json as tidy tables.
void for_each_table(const FlowResult& flow, const TableVisitor& visit);

}  // namespace feedermarket
