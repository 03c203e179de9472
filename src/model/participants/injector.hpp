#pragma once

#include <string_view>
#include <vector>

#include "feedermarket/result.hpp"
#include "model/series.hpp"

namespace feedermarket {

/// Where a party meets the network, and so what has a price. It is a node of the Feeder, or from its size on, one
/// of the Day's whole buses.
using Terminal = int;

enum class Power { active, reactive };

inline constexpr int kNoRetailer = -1;

/// By retailer: whether it is admitted.
using Admitted = std::vector<char>;

inline constexpr int kNoReservoir = -1;

/// What every kind of participant comes to: a range of active or reactive power at one terminal, within which the
/// lower level chooses. Power that it takes from the feeder is negative.
struct Injector {
  using SeriesIn = Series& (*)(Result&, int row);

  Power power = Power::active;
  Series low;  ///< In MW or MVAr.
  Series high;
  Series cost{0};  ///< For each MWh above `low`. A retailer's is its bid instead, and a reservoir has its own.
  SeriesIn output_in = nullptr;  ///< Where a result holds what it supplied,
  SeriesIn intake_in = nullptr;  ///< and what it took, as a positive number. Either may be null.
  std::string_view output_name;  ///< What a message calls the difference: "the capacitor's q_mvar".

  // The Day fills in the rest.
  std::string_view kind;  ///< Its party's: "capacitor".
  int row = 0;            ///< Its party's place in the case's list of that kind.
  Terminal terminal = 0;
  int retailer = kNoRetailer;    ///< Whose admission it depends on.
  int reservoir = kNoReservoir;  ///< Its place in the day's list, if it has one.

  [[nodiscard]] bool is_admitted(const Admitted& admitted) const {
    return retailer == kNoRetailer || admitted[retailer] != 0;
  }
  /// What a result says that it supplied.
  [[nodiscard]] double output(const Result& result, int t) const;
  void record(Series outputs, Result& result) const;
};

/// For any party with a name, in a case or in a result. One that names no owner is its own.
const std::string& owner_of(const auto& party) { return party.owner.empty() ? party.name : party.owner; }

}  // namespace feedermarket
