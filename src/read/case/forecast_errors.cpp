#include "read/case/forecast_errors.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "model/day.hpp"

namespace feedermarket::readers {
namespace {

// Standard normal errors in a first-order autoregression. The standard fixes the engine's output but not that of its
// distributions, so these are Box and Muller's.
Series standard_errors(const ForecastErrors& errors, const Case& market_case, const std::string& stream) {
  std::vector<std::uint32_t> key{errors.seed, errors.draw};
  for (const unsigned char letter : market_case.periods[0] + stream) key.push_back(letter);
  std::seed_seq seeds(key.begin(), key.end());
  std::mt19937 engine(seeds);
  const auto uniform = [&] { return (static_cast<double>(engine()) + 0.5) / 0x1p32; };
  const double memory = std::pow(errors.hourly_correlation, market_case.step_minutes / 60);
  Series path;
  while (path.size() < market_case.periods.size()) {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    const double fresh = radius * std::cos(2 * std::numbers::pi * uniform());
    path.push_back(path.empty() ? fresh : memory * path.back() + std::sqrt(1 - memory * memory) * fresh);
  }
  return path;
}

void scale(Series& values, const Series& errors, double size, double most = kNoLimit) {
  Series scaled(errors.size());
  for (int t = 0; t < std::ssize(errors); ++t) {
    scaled[t] = std::min(at(values, t) * std::max(1 + size * errors[t], 0.0), std::max(most, at(values, t)));
  }
  values = std::move(scaled);
}

}  // namespace

void ForecastErrors::apply(Case& market_case) const {
  if (draw == 0) return;
  const Series load_errors = standard_errors(*this, market_case, "load");
  scale(market_case.load_scale, load_errors, load);
  for (Load& own : market_case.loads) {
    scale(own.p_mw, load_errors, load);
    scale(own.q_mvar, load_errors, load);
  }
  for (Retailer& retailer : market_case.retailers) {
    const std::string stream = retailer.kind.empty() ? "name " + retailer.name : "kind " + retailer.kind;
    scale(retailer.availability, standard_errors(*this, market_case, stream), availability, 1);
  }
  Series& prices = market_case.substation.price;
  double typical = 0;
  for (const double value : prices) typical += std::abs(value) / static_cast<double>(prices.size());
  Series moved = standard_errors(*this, market_case, "price");
  for (int t = 0; t < std::ssize(moved); ++t) moved[t] = at(prices, t) + price * typical * moved[t];
  prices = std::move(moved);
}

ForecastErrors read_forecast_errors(const Value& value, const std::string& title, Faults& faults) {
  constexpr double kLargestSeed = 4e9;
  const Section table(value, title, {"load", "availability", "price", "hourly_correlation", "seed", "draw"}, faults);
  const auto whole = [&](std::string_view key) {
    const double number = table.ranged(key, 0, 0, kLargestSeed);
    if (number != std::floor(number)) table.wrong(key, "a whole number");
    return faults.empty() ? static_cast<std::uint32_t>(number) : 0;
  };
  return {.load = table.ranged("load", 0, 0, 1),
          .availability = table.ranged("availability", 0, 0, 1),
          .price = table.ranged("price", 0, 0, 1),
          .hourly_correlation = table.ranged("hourly_correlation", ForecastErrors().hourly_correlation, 0, 1),
          .seed = whole("seed"),
          .draw = whole("draw")};
}

}  // namespace feedermarket::readers
