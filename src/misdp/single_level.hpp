#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "conic/dual.hpp"
#include "conic/solve.hpp"
#include "feedermarket/export.hpp"
#include "market/rules.hpp"
#include "misdp/undirected.hpp"

namespace feedermarket::misdp {

/// One retailer in one period, as the upper level sees it. Where nothing is available, only the rents exist.
struct Offer {
  conic::Affine bid;
  conic::Affine cost;  ///< X, which stands for bid * p.
  conic::Var bid_squared;
  conic::Var p_squared;
  conic::Var margin;         ///< The multiplier of availability: the price less the bid, where all is sold.
  conic::Var earned_margin;  ///< Zeta: the margin if the retailer is used, else 0.
  conic::Var shortfall;      ///< The multiplier of p >= 0.
  conic::Var rent;           ///< The multiplier of z <= 1.
  conic::Var earned_rent;    ///< The rent if the retailer is admitted, else 0.
};

struct Period {
  UndirectedPeriod flows;
  std::vector<Offer> offers;      ///< By retailer.
  std::vector<conic::Var> dlmps;  ///< By node.
  conic::Affine cost;             ///< Its part of A.
  conic::Affine dual_value;       ///< Its part of D.
};

/// One of the paper's models of a day, and where its quantities stand in it. It refers to the day.
class SingleLevel {
 public:
  /// The forms at fixed bids take the lowest bids allowed, and admit whoever may be in. `before_each_period` may
  /// throw, to abandon a long build.
  SingleLevel(Rules allowed, ModelForm form, std::optional<int> only_period = std::nullopt,
              const std::function<void()>& before_each_period = {});

  /// Speeds up a solve and changes no optimum. The options that come back hold the repair that goes with it, and refer
  /// to this object.
  conic::SolveOptions add_aids();

  /// Sets every variable that follows from the flows, bids, admissions and multipliers.
  void complete(conic::Point& point) const;

  const Day& day;
  Rules rules;
  conic::Model model;
  std::vector<conic::Var> admitted;  ///< By retailer.
  std::vector<Period> periods;
  conic::Affine lower_cost;                   ///< The paper's A, in money.
  conic::Affine dual_value;                   ///< The paper's D.
  std::vector<conic::Affine> revenue_excess;  ///< By retailer, what (1) holds at 0 or more.

 private:
  void add_period(int t, ModelForm form);
  void add_bid(int i, Period& period);
  void add_block(int i, Period& period);
  void add_dual(Period& period, conic::Section section);
  void add_earned_rent(int i, Period& period);
  void add_revenue(int i, Period& period);
  void add_upper_level();
  void add_weak_duality(const Period& period);
  [[nodiscard]] double rent_limit(int i, int t) const;
};

/// Throws InputError, by name, for stores, flexible loads, lost load and a network that changes through the day.
void check_is_in_the_paper(const Case& day);

}  // namespace feedermarket::misdp
