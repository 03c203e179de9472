#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "feedermarket/case.hpp"
#include "read/case/forecast_errors.hpp"
#include "read/files.hpp"

// A saved case is one day with every value resolved, as the case.json beside a result is.
namespace feedermarket::readers {

struct SavedCase {
  Case day;               ///< Not checked yet: constructing a Day does that.
  ForecastErrors errors;  ///< Only overrides set them, and they are not applied yet.
};

/// By its name alone.
bool is_saved_case(std::string_view name);

/// By its content, to tell it from a pandapower network.
bool holds_saved_case(const std::filesystem::path& path);

/// `name` is the saved case among `files`.
SavedCase read_saved_case(Files& files, const std::string& name, const std::vector<std::string>& overrides);

/// Applies overrides by the keys of a case file. Those that speak of files or time stamps are refused.
void override_saved_case(SavedCase& saved, const std::vector<std::string>& overrides);

}  // namespace feedermarket::readers
