// A batch of periods within the iteration of a whole day.
#if defined(FEEDERMARKET_PHASES_TIED_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_PHASES_TIED_INL
#undef FEEDERMARKET_PHASES_TIED_INL
#else
#define FEEDERMARKET_PHASES_TIED_INL
#endif

#include "solver/day_lanes-inl.hpp"
#include "solver/phases/outcome-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::phases::HWY_NAMESPACE {

class TiedPeriods final : public PeriodBatch, solver::HWY_NAMESPACE::DayLanes {
 public:
  TiedPeriods(const Plan& plan, const Settings& settings, std::span<const Problem> day, double price_scale,
              std::span<const int> periods, PortValues& ports, Arena& arena)
      : DayLanes(periods, ports),
        plan_(plan),
        controls_(plan.grid.ports),
        are_limits_soft_(settings.soft_limits),
        newton_(plan, problems_in(day), price_scale, settings, arena),
        scratch_(arena.take<Quad>(plan.size())),
        price_scale_(price_scale) {
    newton_.start();
  }

  [[nodiscard]] double barriers() const override { return count_ * newton_.barriers(); }

  double move(double alpha_primal, double alpha_dual) override {
    const Real products = newton_.move(Real(1.0) > 0.0, alpha_primal, alpha_dual);
    at_.find_controls();
    for (int k = 0; k < ports_.ports; ++k) write(at_.control_prices[controls_[k]], k, ports_.price);
    return sum(products);
  }

  DayResiduals factor(bool /*convexify*/) override {
    for (int k = 0; k < ports_.ports; ++k) at_.controls[controls_[k]] = read(ports_.supply, k);
    residuals_ = newton_.find_residuals();
    newton_.set_matrix(ports_.damping);
    for (int k = 0; k < ports_.ports; ++k) {
      at_.matrix.add_square_of(plan_.grid.controls[controls_[k]].nodes, at_.column_of(controls_[k]),
                               -read(ports_.compliance, k));
    }
    const Real excess_inertia = at_.matrix.factor();
    reduce({});
    return {most(residuals_.primal), most(residuals_.dual), most(residuals_.largest_price), sum(excess_inertia),
            sum(residuals_.checksum)};
  }

  void write_responses(BandMatrix& band) override {
    clear_rows(band);
    for (int a = 0; a < ports_.ports; ++a) {
      std::fill_n(scratch_, plan_.size(), zero_quad());
      at_.add_column(controls_[a], -read(ports_.coupling, a), scratch_);
      at_.matrix.solve(scratch_);
      for (int b = a; b < ports_.ports; ++b)
        write(read(ports_.coupling, b) * at_.price_step(controls_[b], scratch_), a, b, band);
    }
  }

  void reduce(const DayCentring& centring) override {
    newton_.set_right_side({centring.sigma_mu, centring.second_order});
    for (int k = 0; k < ports_.ports; ++k) at_.add_column(controls_[k], -read(ports_.pull, k), newton_.step);
    at_.matrix.solve(newton_.step);
    write_price_steps();
  }

  DayRatioTest finish_step(std::span<const double> value_steps) override {
    std::fill_n(scratch_, plan_.size(), zero_quad());
    for (int k = 0; k < ports_.ports; ++k)
      at_.add_column(controls_[k], -read(ports_.coupling, k) * read(value_steps, k), scratch_);
    at_.matrix.solve(scratch_);
    for (int j = 0; j < plan_.size(); ++j) add_to(newton_.step[j], 1.0, scratch_[j]);
    write_price_steps();
    const RatioTest test = newton_.finish_step();
    return {most(test.primal), most(test.dual), sum(test.s_z), sum(test.ds_z), sum(test.s_dz), sum(test.ds_dz)};
  }

  void store(const Termination& termination, Extras extras, std::vector<Solution>& by_period) {
    std::vector<Solution*> solutions(count_);
    for (int lane = 0; lane < count_; ++lane) solutions[lane] = &by_period[periods_[lane]];
    Outcome(plan_, newton_, price_scale_, solutions).store(residuals_, are_limits_soft_, extras);
    for (Solution* solution : solutions) record(termination, *solution);
  }

 private:
  [[nodiscard]] Batch problems_in(std::span<const Problem> day) const {
    Batch batch;
    for (int lane = 0; lane < kLanes; ++lane) batch[lane] = &day[periods_[lane]];
    return batch;
  }

  void write_price_steps() {
    for (int k = 0; k < ports_.ports; ++k) write(at_.price_step(controls_[k], newton_.step), k, ports_.price_step);
  }

  const Plan& plan_;
  const std::vector<int>& controls_;  // By port.
  bool are_limits_soft_;
  Newton newton_;
  Equations& at_ = newton_.at;
  Quad* scratch_;
  double price_scale_;
  Residuals residuals_;
};

}  // namespace feedermarket::solver::phases::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
