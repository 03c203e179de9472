#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "feedermarket/case.hpp"
#include "read/case/calendar.hpp"
#include "read/case/forecast_errors.hpp"
#include "read/case/series_reader.hpp"

namespace feedermarket::readers {

/// A series of the case and where its values go.
struct Binding {
  std::function<Series&(Case&)> target;
  SeriesRecipe recipe;
};

/// The keys of [market] that only invoices use.
struct InvoiceRules {
  double imbalance_surcharge = 0;
  SeriesRecipe network_tariff;
};

/// A case file and all that it names, parsed once. Cutting a day from it is cheap, and safe on several threads.
struct CaseFile {
  Case blank;  ///< All but the periods and the series.
  std::vector<Binding> bindings;
  Calendar calendar;
  ForecastErrors errors;
  InvoiceRules invoice_rules;

  /// The values are not checked yet: constructing a Day does that. `draw` replaces that of the forecast errors.
  [[nodiscard]] Case day(std::optional<Date> date, std::optional<std::uint32_t> draw = {}) const;
};

/// `name` is the case file among `files`. `amend` may change the document, with its tables of offers and its overrides,
/// before it is read.
CaseFile read_case_file(Files& files, const std::string& name, const std::vector<std::string>& overrides,
                        const std::function<void(Value&)>& amend = {});

/// The path itself, whether of a TOML file or a saved case, or the case.toml of a folder. Refuses a network or a table
/// given in place of a case.
std::filesystem::path case_file_at(const std::filesystem::path& path);

}  // namespace feedermarket::readers
