#include "solver/lane_batch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/lane_batch.cpp"
#include <hwy/foreach_target.h>  // includes this file again for each target

#include "solver/batch-inl.hpp"
#include "solver/day_lanes-inl.hpp"
#include "solver/ports-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

class LaneBatch final : public BalancedBatch, DayLanes {
 public:
  LaneBatch(const BatchInputs& inputs, std::span<const int> periods, Arena& arena)
      : DayLanes(periods, inputs.ports),
        layout_(*inputs.day.layouts[periods[0]]),
        state_(layout_, inputs.settings.soft_limits, problems_of(inputs.day), arena),
        responses_(layout_, state_.system, arena) {
    state_.at.ports = arena.take<PortState>(layout_.ports.size());
    Starts starts{};
    for (int lane = 0; lane < kLanes && inputs.start != nullptr; ++lane)
      starts[lane] = &inputs.start->periods[periods_[lane]];
    state_.start(starts, inputs.price_scale);
  }

  [[nodiscard]] double barriers() const override {
    return count_ * static_cast<double>(2 * layout_.injections.size() + layout_.rows.size());
  }

  double move(double alpha_primal, double alpha_dual) override {
    const Real products = state_.move(Real(1.0) > 0.0, alpha_primal, alpha_dual);
    for (int k = 0; k < ports_.ports; ++k) write(state_.at.nodes[node_of(k)].price_p, k, ports_.price);
    return sum(products);
  }

  DayResiduals factor(bool convexify) override {
    for (int k = 0; k < ports_.ports; ++k)
      state_.at.ports[k] = {read(ports_.supply, k), read(ports_.pull, k), read(ports_.compliance, k)};
    const Real least_multiplier = convexify ? select(abs(residuals_.excess_inertia) > 0.5, 0.0, -HUGE_VAL) : -HUGE_VAL;
    residuals_ = state_.system.factor_and_reduce(least_multiplier);
    peek(true);
    return {most(residuals_.primal), most(residuals_.dual), most(residuals_.largest_price),
            sum(residuals_.excess_inertia), sum(residuals_.residual_cost)};
  }

  void write_responses(BandMatrix& band) override {
    clear_rows(band);
    responses_.find([&](int k) HWY_ATTR { return read(ports_.coupling, k); },
                    [&](int a, int b, Real response) HWY_ATTR { write(-response, a, b, band); });
  }

  void reduce(const DayCentring& centring) override {
    for (int k = 0; k < ports_.ports; ++k) state_.at.ports[k].pull = read(ports_.pull, k);
    state_.system.reduce_again({centring.sigma_mu, centring.second_order});
    peek(true);
  }

  void reduce_load_rise() override {
    state_.reduce_load_rise();
    peek(false);
  }

  DayRatioTest finish_step(std::span<const double> value_steps) override {
    add_supplies_for(value_steps);
    const RatioTest test = state_.system.back_substitute();
    for (int k = 0; k < ports_.ports; ++k) write(state_.system.step(node_of(k)).active.price, k, ports_.price_step);
    return {most(test.primal), most(test.dual), sum(test.s_z), sum(test.ds_z), sum(test.s_dz), sum(test.ds_dz)};
  }

  double finish_load_rise(std::span<const double> value_steps) override {
    add_supplies_for(value_steps);
    return most(state_.system.largest_price_step());
  }

  void store(std::vector<Solution>& by_period) override {
    std::array<Solution*, kLanes> solutions{};
    for (int lane = 0; lane < count_; ++lane) solutions[lane] = &by_period[periods_[lane]];
    state_.store(residuals_, std::span(solutions).first(count_));
    for (int lane = 0; lane < count_; ++lane) {
      for (int k = 0; k < ports_.ports; ++k)
        solutions[lane]->injection[layout_.ports[k]] = ports_.supply[entry(lane, k)];
    }
  }

 private:
  [[nodiscard]] Batch problems_of(const DayProblem& day) const {
    Batch batch;
    for (int lane = 0; lane < kLanes; ++lane) batch[lane] = &day.periods[periods_[lane]];
    return batch;
  }

  [[nodiscard]] int node_of(int port) const { return layout_.injections[layout_.ports[port]].node; }
  void peek(bool with_residuals) {
    responses_.peek(with_residuals, [&](int k, Real step) HWY_ATTR { write(step, k, ports_.price_step); });
  }

  void add_supplies_for(std::span<const double> value_steps) {
    responses_.add_supplies([&](int k) HWY_ATTR { return read(ports_.coupling, k) * read(value_steps, k); });
  }

  const Layout& layout_;
  BatchState<false> state_;
  PortResponses responses_;
  Residuals residuals_{};
};

int lane_count() { return kLanes; }

std::unique_ptr<BalancedBatch> make_lane_batch(const BatchInputs& inputs, std::span<const int> periods, Arena& arena) {
  return std::make_unique<LaneBatch>(inputs, periods, arena);
}

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace feedermarket::solver {

HWY_EXPORT(lane_count);
HWY_EXPORT(make_lane_batch);

int day_lanes() { return HWY_DYNAMIC_DISPATCH(lane_count)(); }

std::unique_ptr<BalancedBatch> make_batch(const BatchInputs& inputs, std::span<const int> periods, Arena& arena) {
  arena.rewind();
  return HWY_DYNAMIC_DISPATCH(make_lane_batch)(inputs, periods, arena);
}

}  // namespace feedermarket::solver
#endif
