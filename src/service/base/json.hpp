#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "feedermarket/case.hpp"
#include "feedermarket/errors.hpp"

// JSON that a caller sent, and so cannot be trusted.
namespace feedermarket::service {

using Json = nlohmann::json;
using Faults = std::vector<InputFault>;

/// Throws a Refusal for what is no object, is nested too deeply, or has a key twice.
Json parse_object(const std::string& text);

/// Never fails: a byte that is not UTF-8 becomes a replacement character.
std::string text_of(const Json& value);

void check_keys(const Json& object, const std::vector<std::string>& known, Faults& faults);

/// These add a fault and return nothing for a value of the wrong kind or size.
std::optional<double> read_number(const Json& value, const std::string& key, Faults& faults);
/// A number, or a list with a value for each period.
std::optional<Series> read_series(const Json& value, const std::string& key, std::size_t periods, Faults& faults);

/// Adds a fault for each value that is beyond `largest` either way.
void check_size(const Series& values, const std::string& key, double largest, Faults& faults);

/// With a value for each period.
Series spread(Series values, std::size_t periods);

}  // namespace feedermarket::service
