#include "solver/reservoir_system.hpp"

#include <cmath>

#include "solver/step_rule.hpp"

namespace feedermarket::solver {
namespace {

// Caps a reservoir's response to price, at its size over this. The band's entries are differences of such responses,
// so the cap keeps half of their digits.
constexpr double kDamping = 1e-8;
// What those differences can be off by, as a share of their terms.
constexpr double kPivotRounding = 2e-15;

// The other two modes.
constexpr int next(int mode) { return (mode + 1) % Reservoir::kModes; }
constexpr int previous(int mode) { return (mode + 2) % Reservoir::kModes; }

/// The step in z, were s to stay still.
double start_dz(auto& barrier, const DayCentring& centring, double weight) {
  const double wanted =
      weight * centring.sigma_mu - barrier.s * barrier.z - centring.second_order * barrier.ds * barrier.dz;
  barrier.dz = wanted / barrier.s;
  return barrier.dz;
}

void finish(auto& barrier, double ds, double weight, DayRatioTest& test) {
  barrier.ds = ds;
  barrier.dz -= barrier.z / barrier.s * ds;
  const double s = barrier.s / weight;
  const double weighted_ds = ds / weight;
  test.add({-ds / barrier.s, -barrier.dz / barrier.z, s * barrier.z, weighted_ds * barrier.z, s * barrier.dz,
            weighted_ds * barrier.dz});
}

}  // namespace

double price_scale_of(std::span<const Reservoir> reservoirs, double largest_offer) {
  double largest = largest_offer;
  for (const Reservoir& reservoir : reservoirs) {
    for (const Reservoir::Period& period : reservoir.periods) {
      const Mode& rest = period.modes[Reservoir::kResting];
      for (const Mode& mode : period.modes) {
        if (mode.supply_mw != rest.supply_mw)
          largest = std::max(largest, std::abs((mode.cost - rest.cost) / (mode.supply_mw - rest.supply_mw)));
      }
    }
  }
  return largest > 0 ? largest : 1;
}

double ReservoirSystem::Cell::mean(const ByMode& values) const {
  return modes[0].s * values[0] + modes[1].s * values[1] + modes[2].s * values[2];
}

// The shares add up to 1, so time only moves between pairs of modes. Summing over pairs has no cancellation.
double ReservoirSystem::Cell::covariance(const ByMode& a, const ByMode& b) const {
  double sum = 0;
  for (int k = 0; k < Reservoir::kModes; ++k)
    sum += pair_compliances[k] * (a[next(k)] - a[previous(k)]) * (b[next(k)] - b[previous(k)]);
  return sum;
}

ReservoirSystem::ByMode ReservoirSystem::Cell::net_costs(double price) const {
  ByMode costs;
  for (int k = 0; k < Reservoir::kModes; ++k)
    costs[k] = (cost[k] - price * supply[k] - value * inflow[k]) * inverse_size;
  return costs;
}

ReservoirSystem::ReservoirSystem(const Ties& ties, PortValues& ports)
    : ties_(ties), ports_(ports), size_(static_cast<int>(ports_.supply.size())), cells_(size_) {
  for (int port = 0; port < ports_.ports; ++port) {
    const double inverse_size = 1 / ties.reservoirs[reservoir_at(port)].size_mw();
    double mean_price = 0;
    for (int entry = port; entry < size_; entry += ports_.ports)
      mean_price += ports_.price[entry] * ports_.ports / size_;
    for (int entry = port; entry < size_; entry += ports_.ports) {
      cells_[entry].inverse_size = inverse_size;
      cells_[entry].value = mean_price;
      load(entry);
    }
  }
  for (int entry = 0; entry < size_; ++entry) start(entry);
}

// Costs are counted from that of resting, which changes no choice. The first period's inflow brings the initial energy.
void ReservoirSystem::load(int entry) {
  const int t = entry / ports_.ports;
  const int number = reservoir_at(entry % ports_.ports);
  const Reservoir& reservoir = ties_.reservoirs[number];
  const Reservoir::Period& period = reservoir.periods[t];
  Cell& cell = cells_[entry];
  for (int k = 0; k < Reservoir::kModes; ++k) {
    const Mode& mode = period.modes[k];
    cell.supply[k] = mode.supply_mw;
    cell.inflow[k] = mode.inflow_mw + (t == 0 ? reservoir.kept * reservoir.initial_mwh / reservoir.hours : 0);
    cell.cost[k] = (mode.cost - period.modes[Reservoir::kResting].cost) / ties_.price_scale;
    cell.modes[k].s = 1.0 / static_cast<double>(Reservoir::kModes);
  }
  cell.kept = reservoir.kept;
  cell.least_energy = period.least_mwh / reservoir.hours;
  cell.energy_range = (period.most_mwh - period.least_mwh) / reservoir.hours;
  cell.energy_weight = 1 / std::max(cell.energy_range * cell.inverse_size, 1.0);
  const bool was_fixed = t == 0 || cells_[entry - ports_.ports].energy_range == 0;
  cell.is_dead = was_fixed && cell.energy_range == 0 && period.least_supply_mw() == period.most_supply_mw();
  cell.lower.s = 0.5;
  if (ties_.start == nullptr) return;

  const ReservoirUse& use = (*ties_.start)[number][t];
  for (int k = 0; k < Reservoir::kModes; ++k)
    cell.modes[k].s = kWarmMargin + (1 - static_cast<double>(Reservoir::kModes) * kWarmMargin) * use.shares[k];
  cell.value = use.energy_value / ties_.price_scale;
  if (cell.energy_range == 0) return;
  const double share = (use.energy_mwh - period.least_mwh) / (period.most_mwh - period.least_mwh);
  cell.lower.s = std::clamp(share, kWarmMargin * cell.energy_weight, 1 - kWarmMargin * cell.energy_weight);
}

void ReservoirSystem::start(int entry) {
  const double mu = ties_.start != nullptr ? kWarmMu : kColdMu;
  Cell& cell = cells_[entry];
  const ByMode costs = cell.net_costs(ports_.price[entry]);
  for (int k = 0; k < Reservoir::kModes; ++k)
    cell.modes[k].z = mu / cell.modes[k].s + costs[k] - std::ranges::min(costs);
  const double margin = holding_cost(entry, &Cell::value);
  cell.upper.s = 1 - cell.lower.s;
  cell.lower.z = cell.energy_weight * mu / cell.lower.s + std::max(margin, 0.0);
  cell.upper.z = cell.energy_weight * mu / cell.upper.s + std::max(-margin, 0.0);
}

double ReservoirSystem::holding_cost(int entry, double Cell::* value) const {
  const Cell& cell = cells_[entry];
  if (cell.energy_range == 0) return 0;
  const int after = entry + ports_.ports;
  return cell.*value - (after < size_ ? cell.kept * cells_[after].*value : 0);
}

double ReservoirSystem::barriers() const {
  return static_cast<double>(size_) * (static_cast<int>(Reservoir::kModes) + 2);
}

double ReservoirSystem::move(double alpha_primal, double alpha_dual) {
  double products = 0;
  const auto advance = [&](Barrier& barrier, double weight) {
    barrier.s += alpha_primal * barrier.ds;
    barrier.z += alpha_dual * barrier.dz;
    products += barrier.s * barrier.z / weight;
  };
  for (Cell& cell : cells_) {
    for (Barrier& mode : cell.modes) advance(mode, 1);
    advance(cell.lower, cell.energy_weight);
    advance(cell.upper, cell.energy_weight);
    cell.value += alpha_dual * cell.value_step;
  }
  return products;
}

DayResiduals ReservoirSystem::linearise() {
  DayResiduals worst;
  for (int entry = 0; entry < size_; ++entry) {
    Cell& cell = cells_[entry];
    const ByMode costs = cell.net_costs(ports_.price[entry]);
    ByMode compliances;
    for (int k = 0; k < Reservoir::kModes; ++k) {
      const Barrier& mode = cell.modes[k];
      cell.residuals[k] = costs[k] - mode.z;
      compliances[k] = mode.s / (mode.z + (kDamping + ports_.damping) * mode.s);
    }
    // Left in, the common term's rounding would be multiplied by the compliances.
    const double common = cell.residuals[std::ranges::max_element(compliances) - compliances.begin()];
    for (double& residual : cell.residuals) residual -= common;
    const double inverse_sum = 1 / (compliances[0] + compliances[1] + compliances[2]);
    for (int k = 0; k < Reservoir::kModes; ++k)
      cell.pair_compliances[k] = compliances[next(k)] * compliances[previous(k)] * inverse_sum;
    ports_.supply[entry] = cell.mean(cell.supply);
    ports_.compliance[entry] = cell.covariance(cell.supply, cell.supply) * cell.inverse_size;
    ports_.coupling[entry] = cell.covariance(cell.supply, cell.inflow) * cell.inverse_size;
    cell.inflow_compliance = cell.covariance(cell.inflow, cell.inflow) * cell.inverse_size;

    cell.energy_residual = holding_cost(entry, &Cell::value) - cell.lower.z + cell.upper.z;
    cell.energy_compliance =
        1 / (cell.lower.z / cell.lower.s + cell.upper.z / cell.upper.s + kDamping / cell.energy_weight);
    const double carried = entry < ports_.ports ? 0 : cell.kept * cells_[entry - ports_.ports].energy();
    cell.balance_residual = cell.is_dead ? 0 : cell.energy() - carried - cell.mean(cell.inflow);

    const auto [least, most] = std::ranges::minmax(cell.residuals);
    const double dual = most - least + std::abs(cell.energy_residual);
    worst.add({.primal = std::abs(cell.balance_residual) * cell.inverse_size,
               .dual = dual,
               .checksum = dual + cell.balance_residual});
  }
  return worst;
}

void ReservoirSystem::add_to(BandMatrix& band, std::vector<double>& pivot_floors) const {
  const auto response = [&](int entry) { return cells_[entry].energy_range * cells_[entry].energy_compliance; };
  for (int entry = 0; entry < size_; ++entry) {
    const Cell& cell = cells_[entry];
    const double carried = entry < ports_.ports ? 0 : cell.kept * cell.kept * response(entry - ports_.ports);
    const double diagonal = cell.is_dead ? 1 : cell.inflow_compliance + response(entry) + carried;
    band.row(entry)[0] += diagonal;
    if (entry + ports_.ports < size_) band.row(entry)[ports_.ports] = -cell.kept * response(entry);
    pivot_floors[entry] = kPivotRounding * diagonal;
  }
}

// Until finish_step(), a share's ds holds how much that mode attracts, and the energy's lower.ds its step so far.
void ReservoirSystem::reduce(const DayCentring& centring) {
  for (int entry = 0; entry < size_; ++entry) {
    Cell& cell = cells_[entry];
    ByMode attractions;
    for (int k = 0; k < Reservoir::kModes; ++k) {
      attractions[k] = start_dz(cell.modes[k], centring, 1) - cell.residuals[k];
      cell.modes[k].ds = attractions[k];
    }
    ports_.pull[entry] = cell.covariance(cell.supply, attractions);
    cell.inflow_pull = cell.covariance(cell.inflow, attractions);
    const double from_below = start_dz(cell.lower, centring, cell.energy_weight);
    const double from_above = start_dz(cell.upper, centring, cell.energy_weight);
    cell.lower.ds = cell.energy_compliance * (from_below - from_above - cell.energy_residual);
    cell.energy_pull = cell.energy_range * cell.lower.ds;
  }
}

void ReservoirSystem::write_right_side(std::span<double> values) const {
  for (int entry = 0; entry < size_; ++entry) {
    const Cell& cell = cells_[entry];
    const double carried = entry < ports_.ports ? 0 : cell.kept * cells_[entry - ports_.ports].energy_pull;
    const double inflow_step = cell.inflow_pull + ports_.coupling[entry] * ports_.price_step[entry];
    values[entry] = cell.balance_residual + cell.energy_pull - carried - inflow_step;
  }
}

DayRatioTest ReservoirSystem::finish_step(std::span<const double> value_steps) {
  for (int entry = 0; entry < size_; ++entry) cells_[entry].value_step = value_steps[entry];
  DayRatioTest test;
  for (int entry = 0; entry < size_; ++entry) {
    Cell& cell = cells_[entry];
    ByMode attractions;
    for (int k = 0; k < Reservoir::kModes; ++k) {
      const double gain = ports_.price_step[entry] * cell.supply[k] + cell.value_step * cell.inflow[k];
      attractions[k] = cell.modes[k].ds + gain * cell.inverse_size;
    }
    for (int k = 0; k < Reservoir::kModes; ++k) {
      const double from_next = cell.pair_compliances[previous(k)] * (attractions[k] - attractions[next(k)]);
      const double from_previous = cell.pair_compliances[next(k)] * (attractions[k] - attractions[previous(k)]);
      finish(cell.modes[k], from_next + from_previous, 1, test);
    }
    const double energy_step = cell.lower.ds - cell.energy_compliance * holding_cost(entry, &Cell::value_step);
    finish(cell.lower, energy_step, cell.energy_weight, test);
    finish(cell.upper, -energy_step, cell.energy_weight, test);
  }
  return test;
}

void ReservoirSystem::store(ReservoirUses& uses, double& objective) const {
  uses.resize(ports_.ports);
  for (int entry = 0; entry < size_; ++entry) {
    const Cell& cell = cells_[entry];
    const int number = reservoir_at(entry % ports_.ports);
    const Reservoir& reservoir = ties_.reservoirs[number];
    ReservoirUse use{.energy_mwh = cell.energy() * reservoir.hours, .energy_value = cell.value * ties_.price_scale};
    for (int k = 0; k < Reservoir::kModes; ++k) {
      const Mode& mode = reservoir.periods[entry / ports_.ports].modes[k];
      use.shares[k] = cell.modes[k].s;
      use.mean.supply_mw += use.shares[k] * mode.supply_mw;
      use.mean.inflow_mw += use.shares[k] * mode.inflow_mw;
      use.mean.cost += use.shares[k] * mode.cost;
    }
    objective += use.mean.cost;
    uses[number].push_back(use);
  }
}

}  // namespace feedermarket::solver
