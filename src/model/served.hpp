#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <unordered_map>
#include "feedermarket/result.hpp"

// What stores, flexible loads and buses were served, read from a result.
namespace feedermarket {

/// A store's or a flexible load's day, in the terms that both share.
struct FlexibleOutcome {
  std::string_view kind;  ///< "storage" or "flexible_load".
  std::string name;
  std::string bus;
  std::string owner;
  Series supply_mw;  ///< Negative while it takes power.
  double taken_mwh = 0;
  double supplied_mwh = 0;
  double receives = 0;
};

/// The stores, and then the flexible loads, each in the result's order.
std::vector<FlexibleOutcome> flexible_outcomes(const Result& result);

/// What was cut of a bus's load and of its fixed generation. Each has the sign of what it is a part of.
inline double curtailed_mw(const BusResult& bus, int t) { return bus.curtailed_mw.empty() ? 0 : bus.curtailed_mw[t]; }
inline double cut_load_mw(const BusResult& bus, int t) {
  return bus.shed_mw.empty() ? 0 : bus.shed_mw[t] + curtailed_mw(bus, t);
}

/// What was left of them, which is what settles.
Series served_load_mw(const BusResult& bus);
Series served_generation_mw(const BusResult& bus);

/// The prices at which they settle.
inline const Series& load_price(const BusResult& bus) { return bus.load_price.empty() ? bus.dlmp : bus.load_price; }
inline const Series& generation_price(const BusResult& bus) {
  return bus.generation_price.empty() ? bus.dlmp : bus.generation_price;
}

/// Every bus that a party may be at, by id. It refers to the result.
std::unordered_map<std::string, const BusResult*> buses_by_id(const Result& result);

/// All that was cut in the day, of both.
double shed_mwh(const Result& result);

}  // namespace feedermarket
