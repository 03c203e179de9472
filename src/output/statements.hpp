#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "feedermarket/result.hpp"
#include "output/tables.hpp"

namespace feedermarket {

/// Whole cents, each within one of its amount, that add up to `total_cents`. The largest remainders round up.
std::vector<std::int64_t> apportion_cents(std::span<const double> amounts, std::int64_t total_cents);

/// A folder name for each party that is safe on any file system, and distinct even where case is ignored. A plain name
/// stays as it is. Any other gets a tag made from the name, so that it is the same from day to day.
std::vector<std::string> folder_names(const std::vector<std::string>& names);

/// The settlement as the statements add up to it. The surplus is what the rounded amounts leave.
struct SettledCents {
  Cents loads_pay;
  Cents retailers_receive;
  Cents fixed_generation_receives;
  Cents substation_receives;
  Cents surplus;
};
SettledCents settled_cents(const Result& result);

/// ledger.csv, public/ and parties/.
void for_each_statement(const Result& result, const TableVisitor& visit);

}  // namespace feedermarket
