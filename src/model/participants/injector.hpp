#pragma once

#include <string_view>
#include <vector>

#include "feedermarket/result.hpp"
#include "model/series.hpp"

namespace feedermarket {

/// Where a party meets the network, and so what has a price. On a balanced feeder it is a node of the Feeder.
using Terminal = int;

enum class Power { active, reactive };

inline constexpr int kNoRetailer = -1;

/// By retailer: whether it is admitted.
using Admitted = std::vector<char>;

/// What every kind of participant comes to: a range of active or reactive power at one terminal, within which the
/// lower level chooses. A retailer's active power costs its bid, and all other power costs nothing.
struct Injector {
  Power power = Power::active;
  Series low;  ///< In MW or MVAr.
  Series high;
  Series& (*output_in)(Result&, int row) = nullptr;  ///< Where a result holds what it supplied.
  std::string_view output_name;                      ///< What a message calls that: "the capacitor's q_mvar".

  // The Day fills in the rest.
  std::string_view kind;  ///< Its party's: "capacitor".
  int row = 0;            ///< Its party's place in the case's list of that kind.
  Terminal terminal = 0;
  int retailer = kNoRetailer;  ///< Whose admission it depends on.

  [[nodiscard]] bool is_admitted(const Admitted& admitted) const {
    return retailer == kNoRetailer || admitted[retailer] != 0;
  }
  [[nodiscard]] Series& output(Result& result) const { return output_in(result, row); }
  [[nodiscard]] const Series& output(const Result& result) const { return output(const_cast<Result&>(result)); }
};

}  // namespace feedermarket
