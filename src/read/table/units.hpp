#pragma once

#include <optional>
#include <string>
#include <string_view>

// The units that headers state, and those that our keys are in.
namespace feedermarket::readers {

/// What some text says of a unit. "Bid (ct/kWh)" has the measure "cent/kwh", and "EUR/MWh" has "mwh".
struct Unit {
  std::string measure;   ///< All but the currency, in lower case. Empty if the text names none.
  std::string currency;  ///< An ISO code, or "$".
  bool has_other_words = false;
};

/// Reads text that stands where a unit would, such as what follows a column's name.
Unit unit_in(std::string_view text);

/// The unit at the end of a whole header: in its brackets, or else in its last words.
Unit unit_of_header(std::string_view header);

/// The unit that one of our keys or columns is in.
struct OwnUnit {
  std::string_view stem;  ///< The name without the unit: "capacity" of "capacity_mw".
  std::string_view measure;
  std::string_view shown;  ///< For messages: "in MW", "per MWh".

  [[nodiscard]] bool agrees_with(const Unit& stated) const {
    return stated.measure.empty() || stated.measure == measure;
  }
};

/// Nothing for a name that is no quantity.
std::optional<OwnUnit> own_unit(std::string_view name);

/// Whether two currencies, as `unit_in` gives them, may be one. "$" may be any dollar.
bool may_be_same_currency(std::string_view a, std::string_view b);

}  // namespace feedermarket::readers
