#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "feedermarket/case.hpp"
#include "io/case/calendar.hpp"
#include "io/case/forecast_errors.hpp"
#include "io/case/series_reader.hpp"

namespace feedermarket::io {

/// A series of the case and where its values go.
struct Binding {
  std::function<Series&(Case&)> target;
  SeriesSource source;
};

/// A case file and all that it names, parsed once. Cutting a day from it is cheap, and safe on several threads.
struct CaseSource {
  Case blank;  ///< All but the periods and the series.
  std::vector<Binding> bindings;
  Calendar calendar;
  ForecastErrors errors;

  /// The values are not checked yet: constructing a Day does that. `draw` replaces that of the forecast errors.
  [[nodiscard]] Case day(std::optional<Date> date, std::optional<std::uint32_t> draw = {}) const;
};

/// `name` is the case file among `files`.
CaseSource read_case_source(Files& files, const std::string& name, const std::vector<std::string>& overrides);

/// The path itself, or the case.toml of a folder. Refuses a network or a table given in place of a case.
std::filesystem::path case_file_at(const std::filesystem::path& path);

}  // namespace feedermarket::io
